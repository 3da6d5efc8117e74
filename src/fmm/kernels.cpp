#include "fmm/kernels.h"

#include <stdexcept>

// Vectors of unknown size cannot be members of a struct, and SSSE3 adds nothing for doubles.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fmm/kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "fmm/cauchy_kernels-inl.h"
#include "fmm/double_layer_kernels-inl.h"
#include "fmm/expansion_kernels-inl.h"

namespace confmap::detail::HWY_NAMESPACE {

const Kernels* kernel_table() {
  static constexpr Kernels table{expand, translate, double_layer, cauchy, cauchy_jet, nearest};
  return &table;
}

}  // namespace confmap::detail::HWY_NAMESPACE

#if HWY_ONCE
namespace confmap::detail {

HWY_EXPORT(kernel_table);

const Kernels& chosen_kernels() { return *HWY_DYNAMIC_DISPATCH(kernel_table)(); }

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    names.emplace_back(hwy::TargetName(target));
  }
  return names;
}

ForcedInstructionSet::ForcedInstructionSet(const std::string& name) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    if (name == hwy::TargetName(target)) {
      hwy::SetSupportedTargetsForTest(target);
      return;
    }
  }
  throw std::invalid_argument("the instruction set " + name + " is not available");
}

ForcedInstructionSet::~ForcedInstructionSet() { hwy::SetSupportedTargetsForTest(0); }

}  // namespace confmap::detail
#endif
