#pragma once

// Tables 1 and 2 of Wala and Klöckner, "Conformal Mapping via a Density Correspondence for the
// Double-Layer Potential" (2018): the largest error in the map at 36 equally spaced boundary
// parameters, with the trapezoidal rule on n nodes.

#include <confmap/confmap.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <vector>

namespace paper {

using confmap::Point;
constexpr double pi = 3.14159265358979323846;

/// One shape's published errors, for first_nodes nodes and then twice as many each time.
struct Column {
  double alpha;
  std::size_t first_nodes;
  std::vector<double> published;
};

inline const std::vector<Column> cassini_table{
    {5, 8, {2.38e-09, 6.96e-16}},
    {2, 8, {2.46e-05, 4.66e-09, 6.28e-16}},
    {1.25, 8, {4.43e-03, 5.44e-05, 1.15e-08, 1.05e-15}},
    {1.11, 8, {2.74e-02, 1.25e-03, 4.23e-06, 6.79e-11, 4.00e-16}},
    {1.0101, 32, {1.57e-02, 4.15e-04, 4.73e-07, 8.61e-13, 4.09e-16}},
    {1.001001, 64, {9.82e-02, 5.90e-03, 7.03e-05, 1.52e-08, 1.11e-15}}};

inline const std::vector<Column> epitrochoid_table{
    {0.3, 8, {2.68e-06, 2.55e-12, 3.24e-15}},
    {0.4, 8, {2.47e-05, 5.38e-10, 2.87e-15}},
    {0.6, 8, {1.39e-03, 1.80e-06, 2.37e-12, 1.44e-14}},
    {0.8, 8, {3.56e-02, 1.24e-03, 3.68e-07, 5.82e-13, 2.56e-14}},
    {0.9, 16, {2.41e-02, 1.66e-04, 5.84e-07, 3.06e-13, 3.63e-14}},
    {0.99, 128, {6.41e-03, 1.80e-04, 3.87e-07, 4.66e-12}}};

/// Exactly this many nodes, with every other source of error at rounding level.
inline confmap::MapOptions fixed_nodes(std::size_t nodes) {
  confmap::MapOptions options;
  options.nodes = nodes;
  options.tolerance = 1e-14;
  return options;
}

inline double largest_error(const confmap::ConformalMap& map,
                            const std::function<Point(double)>& exact) {
  double error = 0;
  for (int k = 0; k < 36; ++k) {
    const double t = 2 * pi * k / 36;
    error = std::max(error, std::abs(map.boundary_image({0, t}) - exact(t)));
  }
  return error;
}

/// The exterior of the oval |z² - 1| = α², whose map is √(z² - 1) / α.
inline double cassini_error(double alpha, std::size_t nodes) {
  const auto oval = [=](double t) {
    const long double c = std::cos(2.0L * t);
    const long double excess = std::pow(static_cast<long double>(alpha), 4) - 1;
    return std::polar(static_cast<double>(std::sqrt(c + std::sqrt(excess + c * c))), t);
  };
  return largest_error(confmap::exterior_map(confmap::closed_curve(oval), fixed_nodes(nodes)),
                       [&](double t) {
                         const Point z = oval(t);
                         const Point w = std::sqrt(z * z - 1.0) / alpha;
                         return std::real(w * std::conj(z)) > 0 ? w : -w;
                       });
}

/// The interior of the epitrochoid w + α w² / 2, |w| = 1.
inline double epitrochoid_error(double alpha, std::size_t nodes) {
  const auto curve = [=](double t) { return std::polar(1.0, t) + std::polar(alpha / 2, 2 * t); };
  return largest_error(confmap::interior_map(confmap::closed_curve(curve), 0, fixed_nodes(nodes)),
                       [](double t) { return std::polar(1.0, t); });
}

/// A lobed, wrinkled curve of 53 Fourier modes, in place of the paper's whale.
inline confmap::Boundary many_mode_curve() {
  return confmap::closed_curve([](double t) {
    double radius = 1;
    for (int k = 2; k <= 26; ++k) radius += 0.5 * std::pow(k, -1.3) * std::cos(k * t + k * k);
    return std::polar(radius, t);
  });
}

/// Its error on this many nodes, against the map on 8192.
inline double self_convergence_error(confmap::Side side, std::size_t nodes) {
  static const confmap::Boundary curve = many_mode_curve();
  const auto solve = [](confmap::Side of, std::size_t count) {
    return of == confmap::Side::exterior ? confmap::exterior_map(curve, fixed_nodes(count))
                                         : confmap::interior_map(curve, 0, fixed_nodes(count));
  };
  static const confmap::ConformalMap outside = solve(confmap::Side::exterior, 8192);
  static const confmap::ConformalMap inside = solve(confmap::Side::interior, 8192);
  const confmap::ConformalMap& reference = side == confmap::Side::exterior ? outside : inside;
  return largest_error(solve(side, nodes), [&](double t) {
    return reference.boundary_image({0, t});
  });
}

}  // namespace paper
