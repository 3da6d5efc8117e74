// The processor's peak rate: independent multiply-adds on registers.

#include "benchmarks/suite.h"
#include "fmm/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "benchmarks/peak.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace confmap::benchmarks::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Returns the number of floating-point operations done.
double multiply_add(double factor, double* result) {
  constexpr int rounds = 100000;
  constexpr int chains = 12;
  const hn::ScalableTag<double> tag;
  const auto f = hn::Set(tag, factor);
  hn::Vec<decltype(tag)> x[chains];
  for (int k = 0; k < chains; ++k) x[k] = hn::Set(tag, k);
  for (int round = 0; round < rounds; ++round) {
    for (auto& value : x) value = hn::MulAdd(value, f, f);
  }
  for (const auto& value : x) *result += hn::GetLane(hn::SumOfLanes(tag, value));
  return 2.0 * rounds * chains * hn::Lanes(tag);
}

}  // namespace confmap::benchmarks::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace confmap::benchmarks {

HWY_EXPORT(multiply_add);

void add_peak(const std::string& instruction_set) {
  add("kernels/peak/" + instruction_set, [=](State& state) {
    const detail::ForcedInstructionSet forced(instruction_set);
    double result = 0;
    double flops = 0;
    for (auto _ : state) flops = HWY_DYNAMIC_DISPATCH(multiply_add)(0.5, &result);
    benchmark::DoNotOptimize(result);
    state.counters["flops"] = flops;
  });
}

}  // namespace confmap::benchmarks
#endif
