#pragma once

#include <vector>

#include "geometry/sampler.h"

namespace confmap::detail {

struct Break {
  double t = 0;
  bool stationary = false;  ///< Whether z'(t) = 0 on at least one side.
};

/// The parameters, in rising order and with the curve's two ends, at which a derivative jumps
/// (corners, spline knots), is unbounded, or at which z'(t) = 0.
std::vector<Break> find_breaks(Sampler& z);

}  // namespace confmap::detail
