#pragma once

// Boundaries and options for the grid tests.

#include <confmap/confmap.h>

#include <cmath>
#include <random>
#include <vector>

namespace confmap::testing {

constexpr double pi = 3.14159265358979323846;

/// The half thickness of a NACA 0012 of chord 1, with a base of this height.
inline double naca_half_thickness(double x, double base) {
  return 0.6 * (0.2969 * std::sqrt(x) + x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1036 * x)))) +
         base / 2 * std::pow(x, 4);
}

constexpr double standard_base = 0.00252;

inline Boundary naca0012(double base) {
  const auto surface = [base](double t) {
    const double x = std::pow(std::cos(t / 2), 2);
    return Point(x, std::copysign(naca_half_thickness(x, base), pi - t));
  };
  std::vector<Curve> curves{Curve::from_function(surface, 0, 2 * pi)};
  if (base > 0) curves.push_back(Curve::line(surface(2 * pi), surface(0)));
  return Boundary(curves);
}

/// A cambered airfoil with a cusp at z = 2.
inline Boundary joukowski() {
  return closed_curve([](double t) {
    const Point center(-0.1, 0.15);
    const Point zeta = center + (1. - center) * std::polar(1.0, t);
    return zeta + 1. / zeta;
  });
}

inline Curve circle(Point center, double radius) {
  return Curve::arc(center, center + radius, 2 * pi);
}

inline std::vector<Curve> sides(const std::vector<Point>& corners) {
  return polygon(corners).curves();
}

inline Boundary with(std::vector<Curve> curves, const Curve& another) {
  curves.push_back(another);
  return Boundary(curves);
}

inline Boundary l_shape() { return polygon({{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}); }
inline Boundary half_disk() { return Boundary({Curve::arc(0, 1, pi), Curve::line(-1, 1)}); }
inline Boundary disk_with_edge_crack() { return Boundary({circle(0, 1), Curve::line(1, 0.5)}); }

/// A polygon that is star-shaped about 0, with convex and re-entrant corners.
inline Boundary random_star(std::mt19937& random) {
  const auto uniform = [&] { return static_cast<double>(random() % 1000) / 1000; };
  std::vector<Point> corners(5 + random() % 6);
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const double radius = 0.5 + uniform();
    corners[k] = std::polar(radius, 2 * pi * (k + 0.6 * uniform()) / corners.size());
  }
  return polygon(corners);
}

inline GridOptions cells(int around, int radial, int order = 1, double first_height = 0) {
  GridOptions options;
  options.around = around;
  options.radial = radial;
  options.order = order;
  options.first_height = first_height;
  return options;
}

}  // namespace confmap::testing
