// Prints the paper's convergence tables as this library computes them, beside the published values.
#include <cstdio>

#include "tables.h"

namespace {

void print(const char* title, const std::vector<paper::Column>& table,
           double (*error)(double, std::size_t)) {
  std::printf("%s\n%9s %6s %10s %10s\n", title, "alpha", "nodes", "confmap", "published");
  for (const paper::Column& column : table) {
    std::size_t nodes = column.first_nodes;
    for (const double published : column.published) {
      std::printf("%9.7g %6zu %10.2e %10.2e\n", column.alpha, nodes, error(column.alpha, nodes),
                  published);
      nodes *= 2;
    }
  }
  std::printf("\n");
}

}  // namespace

int main() {
  print("Exterior of an oval of Cassini", paper::cassini_table, paper::cassini_error);
  print("Interior of an epitrochoid", paper::epitrochoid_table, paper::epitrochoid_error);
  std::printf("A curve of 53 Fourier modes, against 8192 nodes\n%6s %10s %10s\n", "nodes",
              "interior", "exterior");
  for (std::size_t nodes = 128; nodes <= 4096; nodes *= 2) {
    std::printf("%6zu %10.2e %10.2e\n", nodes,
                paper::self_convergence_error(confmap::Side::interior, nodes),
                paper::self_convergence_error(confmap::Side::exterior, nodes));
  }
}
