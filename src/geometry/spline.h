#pragma once

#include <vector>

#include "geometry/curve_data.h"

namespace confmap::detail {

/// A cubic between two points, given by its derivatives in s at its ends.
struct Cubic {
  Point start;
  Point end;
  Point start_derivative;
  Point end_derivative;
};

/// The square roots of the distances between neighbours. In this parameter a spline makes no loop
/// where the spacing changes abruptly.
std::vector<double> centripetal_steps(const std::vector<Point>& points);

/// The C² spline through points of which no two neighbours are equal, with these steps in its
/// parameter. It is periodic if asked; the last point must then equal the first.
std::vector<Cubic> spline_cubics(const std::vector<Point>& points, const std::vector<double>& steps,
                                 bool periodic);

/// Appends the cubic as the stretch from t to t + 1: one piece, or several where it bends sharply.
void append_cubic(const Cubic& cubic, double t, std::vector<Piece>& pieces);

/// See Curve::spline.
Curve spline_through(const std::vector<Point>& points);

}  // namespace confmap::detail
