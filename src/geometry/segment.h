#pragma once

#include <vector>

#include "geometry/numbers.h"

namespace confmap::detail {

/// One smooth piece of a curve: a polynomial z(s), s in [0, 1], of low degree. Its speed does not
/// vanish inside, and it turns by at most about 90°.
class Segment {
 public:
  /// The straight line.
  Segment(Point start, Point end);

  Point start() const { return start_; }
  Point end() const { return end_; }

  /// Whether z(s) is linear in s.
  bool is_straight() const;

  /// z(s) and z'(s); exactly start() at 0 and end() at 1.
  Jet at(double s) const;

  /// z(s) - z(0) and z'(s), to full relative accuracy however small s is, also at a stationary
  /// start. For the same at the other end, use reversed().
  Jet from_start(double s) const;

  /// Whether z'(0) = 0, as at the cusp of a Joukowski airfoil. Then z(s) - z(0) ~ s².
  bool starts_stationary() const;

  Segment reversed() const;

  /// The stretch from s0 to s1, with its ends exactly at(s0) and at(s1).
  Segment part(double s0, double s1) const;

  /// The segment (z - origin) / scale. Equal ends stay equal.
  Segment normalized(Point origin, double scale) const;

 private:
  Point start_;
  Point end_;
};

}  // namespace confmap::detail
