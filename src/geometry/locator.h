#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "geometry/region.h"

namespace confmap::detail {

/// The point of an edge nearest to some point z.
struct Foot {
  std::size_t loop = 0;
  std::size_t edge = 0;
  double s = 0;
  Point point;
  double distance = 0;
  bool inside = false;  ///< Whether z lies on the region's side.
};

/// Nearest-point queries on a region's boundary, in logarithmic time. Thread-safe.
class Locator {
 public:
  explicit Locator(const Region& region);

  /// Of the two lips of a crack, and of the sectors around a junction, the one that faces z.
  Foot nearest(Point z) const;

  /// The feet on all edges that come within `radius` of z.
  std::vector<Foot> within(Point z, double radius) const;

  /// A point of a bounded region that is about as far from the boundary as any. It is the centre
  /// of a region that has one, and does not depend on the order or direction of the curves.
  Point deep_point() const;

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace confmap::detail
