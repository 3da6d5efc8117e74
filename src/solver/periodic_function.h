#pragma once

#include <cstddef>
#include <vector>

#include "geometry/numbers.h"

namespace confmap::detail {

/// Whether the fast Fourier transform is fast at this length.
bool suits_fft(std::size_t count);

/// About the largest value of the top quarter of the frequencies in equally spaced samples.
double fourier_tail(const Point* samples, std::size_t count);

/// The trigonometric interpolant of samples at x = first + j / count, which has period 1.
class PeriodicFunction {
 public:
  PeriodicFunction(const Point* samples, std::size_t count, double first);

  Point operator()(double x) const;

 private:
  std::vector<Point> fine_;  ///< Samples so dense that a local polynomial is as good.
  double first_;
};

}  // namespace confmap::detail
