#pragma once

#include <confmap/boundary.h>

#include <optional>
#include <vector>

#include "input/point_list.h"

namespace confmap::detail {

// In the curves made here, point k of the list lies at t = k; past the list's end, t counts on.

/// The closed polygon, as one curve.
Curve polygon_through(const PointList& list);

/// Where the polygon turns sharply, or far more than beside it, or a long straight side ends.
std::vector<bool> outline_corners(const PointList& list);

/// One spline from each corner to the next, C² except where it would cross itself or another. The
/// polygon must not cross itself. With a `focus`, a parabola about that point is reproduced exactly
/// however coarse the points are, which suits an airfoil's nose.
Boundary splines_through(const PointList& list, std::vector<bool> corners,
                         std::optional<Point> focus);

}  // namespace confmap::detail
