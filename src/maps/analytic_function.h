#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "fmm/cauchy_quotient.h"
#include "solver/panel.h"
#include "solver/solution.h"

namespace confmap::detail {

/// A function's values on the boundary of a region, which has the region on its left.
struct BoundaryValues {
  /// The parameter range [a, b] of one smooth part of the boundary.
  struct Stretch {
    std::size_t part = 0;
    double a = 0;
    double b = 0;
    double value_error = 0;     ///< The error that the values have anyway,
    double position_error = 0;  ///< and that in where they belong.
  };
  struct Sampled {
    Panel panel;
    OnPanel<Point> values;
  };

  std::vector<Stretch> stretches;
  std::function<Sampled(const Stretch&)> sample;

  /// If the region is unbounded: the function is value + derivative · z + O(1/z).
  std::optional<Jet> at_infinity;
};

/// An analytic function, by Cauchy's formula from its boundary values. Immutable and thread-safe.
class AnalyticFunction {
 public:
  AnalyticFunction(const BoundaryValues& boundary, const SolverSettings& settings);

  /// The value, or nothing if z is clearly beyond the boundary, or in a gap so narrow that the
  /// function is constant across it. Just beyond the boundary, it is the function's continuation.
  std::optional<Point> at(Point z) const { return finish(z, quotient_.at(z)); }
  void at(const Point* z, std::size_t count, std::optional<Point>* values) const;

  Point derivative(Point z) const { return quotient_.derivative(z) + linear_.derivative; }

 private:
  std::optional<Point> finish(Point z, const CauchyQuotient::Sample& sample) const {
    if (!(dot(sample.denominator, sample.denominator) > 0.04)) return {};
    return sample.value + linear_.value + linear_.derivative * z;
  }

  Jet linear_;
  CauchyQuotient quotient_;
};

}  // namespace confmap::detail
