#pragma once

#include <functional>
#include <vector>

#include "geometry/curve_data.h"

namespace confmap::detail {

/// Segments that equal z(t) on [first, last] to rounding accuracy, and end at its corners, cusps
/// and knots. Towards a point where z behaves like a fractional power of t they shrink
/// geometrically, down to a straight one that lies on the curve but does not follow its speed.
std::vector<Piece> fit_pieces(const std::function<Point(double)>& z, double first, double last);

}  // namespace confmap::detail
