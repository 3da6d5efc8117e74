// confmap_benchmarks [Google Benchmark's flags] [AIRFOIL_FILE...]

#include "benchmarks/suite.h"

int main(int argc, char** argv) {
  using namespace confmap::benchmarks;
  benchmark::Initialize(&argc, argv);
  add_sums();
  add_maps();
  add_dense_solve();
  for (int i = 1; i < argc; ++i) add_airfoil(argv[i]);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
