// The product with the double-layer operator, and the kernels behind it.

#include <algorithm>

#include "benchmarks/suite.h"
#include "fmm/double_layer_sum.h"
#include "fmm/kernels.h"
#include "fmm/sample_curves.h"

namespace confmap::benchmarks {
namespace {

using detail::DoubleLayerSum;
using samples::Rule;
using Method = DoubleLayerSum::Method;
using Points = std::vector<Point>;

constexpr double tolerance = 1e-13;

Rule reference_rule(const std::string& shape) {
  if (shape == "starfish") return samples::starfish(reference_size);
  return samples::graded_polygon(samples::snowflake_corners(3), reference_size / (192 * 9));
}

/// The largest error at 200 of the points.
double sampled_error(const Rule& rule, const Points& density, const Points& sums) {
  double worst = 0;
  for (std::size_t i = 0; i < sums.size(); i += sums.size() / 200 + 1) {
    std::complex<long double> exact = 0;
    for (std::size_t j = 0; j < sums.size(); ++j) {
      const Point d = rule.points[j] - rule.points[i];
      if (d != 0.0) exact += density[j] * (detail::cross(d, rule.weights[j]) / std::norm(d));
    }
    worst = std::max(worst, std::abs(Point(exact) - sums[i]));
  }
  return worst;
}

void product(State& state, const Rule& rule, Method method) {
  const Points density = samples::random_points(rule.points.size());
  Points sums = density;
  DoubleLayerSum sum(rule.points, rule.weights, {}, tolerance, 1, method);
  for (auto _ : state) sum.apply(density.data(), sums.data());
}

void plan_and_product(State& state, const Rule& rule) {
  const Points density = samples::random_points(rule.points.size());
  Points sums = density;
  for (auto _ : state) {
    DoubleLayerSum(rule.points, rule.weights, {}, tolerance, 1).apply(density.data(), sums.data());
  }
  state.counters["error"] = sampled_error(rule, density, sums);
}

void add_kernels(const std::string& instruction_set) {
  add("kernels/product/" + instruction_set, [=](State& state) {
    const detail::ForcedInstructionSet forced(instruction_set);
    product(state, reference_rule("starfish"), Method::multipole);
  });
  add("kernels/near/" + instruction_set, [=](State& state) {
    constexpr int count = 512;
    // Two differences, a squared length (3), a cross product (3), a quotient and two multiply-adds.
    constexpr double flops_per_pair = 13;
    const detail::ForcedInstructionSet forced(instruction_set);
    product(state, samples::starfish(count), Method::direct);
    state.counters["flops"] = flops_per_pair * count * count;
  });
  add_peak(instruction_set);
}

}  // namespace

void add_sums() {
  for (const std::string shape : {"starfish", "snowflake"}) {
    add("product/reused/" + shape,
        [=](State& state) { product(state, reference_rule(shape), Method::fastest); });
    add("product/planned/" + shape,
        [=](State& state) { plan_and_product(state, reference_rule(shape)); });
  }
  for (const int count : {128, 256, 384, 512, 768, 1024, 4096, 16384, 65536, 262144, 1048576}) {
    add("size/multipole/" + std::to_string(count),
        [=](State& state) { product(state, samples::starfish(count), Method::multipole); });
    if (count > 16384) continue;
    add("size/direct/" + std::to_string(count),
        [=](State& state) { product(state, samples::starfish(count), Method::direct); });
  }
  for (const std::string& instruction_set : detail::instruction_sets())
    add_kernels(instruction_set);
}

}  // namespace confmap::benchmarks
