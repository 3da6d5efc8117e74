// The baseline for the solver: the paper's integral equation as a dense matrix, solved by LU.

#include <Eigen/LU>

#include "benchmarks/suite.h"
#include "fmm/sample_curves.h"

namespace confmap::benchmarks {
namespace {

/// (1/2 - D) σ = conj(y) for both parts of the density, where the rows of D add up to -1/2.
Eigen::MatrixXd dense_density(const samples::Rule& rule) {
  const auto count = static_cast<Eigen::Index>(rule.points.size());
  Eigen::MatrixXd matrix(count, count);
  Eigen::MatrixXd data(count, 2);
  for (Eigen::Index j = 0; j < count; ++j) {
    for (Eigen::Index i = 0; i < count; ++i) {
      const Point d = rule.points[j] - rule.points[i];
      matrix(i, j) =
          i == j ? 0 : detail::cross(d, rule.weights[j]) / (2 * detail::pi * std::norm(d));
    }
    data.row(j) << rule.points[j].real(), -rule.points[j].imag();
  }
  const Eigen::VectorXd row_sums = matrix.rowwise().sum();
  matrix.diagonal() = 1 - row_sums.array();
  return Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>>(matrix).solve(data);
}

}  // namespace

void add_dense_solve() {
  for (const int count : {256, 1024, 4096}) {
    add("size/dense/" + std::to_string(count), [=](State& state) {
      const samples::Rule rule = samples::starfish(count);
      for (auto _ : state) benchmark::DoNotOptimize(dense_density(rule).sum());
    });
  }
}

}  // namespace confmap::benchmarks
