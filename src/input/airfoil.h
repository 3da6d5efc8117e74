#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "input/point_list.h"

namespace confmap::detail {

/// The chord line of a list of points, at any angle and scale.
class Chord {
 public:
  explicit Chord(const PointList& list);

  /// The index of the leading edge.
  std::size_t nose() const { return nose_; }

  /// To and from the frame in which the leading edge is 0 and the trailing edge 1.
  Point to_frame(Point z) const { return (z - origin_) / span_; }
  Point from_frame(Point w) const { return origin_ + w * span_; }

 private:
  std::size_t nose_ = 0;
  Point origin_;
  Point span_;
};

/// Whether the points run once along a slender body and back, without corners on the way.
bool looks_like_airfoil(const PointList& list);

/// The trailing edge's one or two corners, and any kink or sharp nose that the points plainly show.
std::vector<bool> airfoil_corners(const PointList& list, const Chord& chord);

/// The focus of the parabola that the nose resembles.
Point nose_focus(const PointList& list, const Chord& chord);

/// Parts the two sides of a trailing edge that cross slightly. Returns the farthest move of a
/// point, or nothing, with the list unchanged, if they cross too far.
std::optional<double> repair_trailing_edge(PointList& list);

}  // namespace confmap::detail
