#include "geometry/locator.h"

#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>

#include "geometry/box_tree.h"

namespace confmap::detail {

struct Locator::Tree {
  std::vector<Loop> loops;
  std::vector<std::pair<std::size_t, std::size_t>> edges;  ///< Loop and edge of each box.
  std::vector<double> bulges;  ///< How far each edge can be from its chord.
  BoxTree boxes;
  Box box;

  /// Distances that differ by no more than this are equal.
  double slack(double distance) const { return 8 * epsilon * (box.magnitude() + distance); }

  /// Nothing is known of a foot that is certainly beyond `radius`, and its distance is infinite.
  Foot foot(std::size_t index, Point z, double radius) const {
    const auto [loop, edge] = edges[index];
    const Segment& segment = loops[loop][edge].segment;
    if (distance_to_line(segment.start(), segment.end(), z) > radius + bulges[index]) {
      return {loop, edge, 0, {}, infinity, false};
    }
    const double s = segment.nearest(z);
    const Point point = segment.at(s).value;
    Foot result{loop, edge, s, point, length(z - point), false};
    result.inside = result.distance <= radius && faces(result, z);
    return result;
  }

  bool share_acute_corner(const Foot& a, const Foot& b) const {
    const Loop& loop = loops[a.loop];
    const auto precedes = [&](const Foot& before, const Foot& after) {
      return (before.edge + 1) % loop.size() == after.edge && after.s < 0.5 &&
             loop[after.edge].angle < 0.1;
    };
    return a.loop == b.loop && (precedes(a, b) || precedes(b, a));
  }

  bool faces(const Foot& foot, Point z) const {
    if (foot.distance == 0) return true;
    const Loop& loop = loops[foot.loop];
    const Edge& next = loop[foot.s < 0.5 ? foot.edge : (foot.edge + 1) % loop.size()];
    const Point vertex = next.segment.start();
    if (length(foot.point - vertex) > std::min(slack(foot.distance), 0.01 * foot.distance)) {
      return cross(loop[foot.edge].segment.direction(foot.s), z - foot.point) >= 0;
    }
    const double angle = std::arg((z - vertex) * std::conj(next.segment.direction(0)));
    return (angle < 0 ? angle + 2 * pi : angle) <= next.angle;
  }
};

namespace {

double depth(const Locator& locator, Point z) {
  const Foot foot = locator.nearest(z);
  return foot.inside ? foot.distance : -foot.distance;
}

Point centroid(const std::vector<Loop>& loops, Point origin) {
  Segment::Sweep total;
  for (const Loop& loop : loops) {
    for (const Edge& edge : loop) {
      const Segment::Sweep sweep = edge.segment.sweep(origin);
      total.area += sweep.area;
      total.moment += sweep.moment;
    }
  }
  return total.area > 0 ? origin + total.moment / total.area : origin;
}

/// A point just inside the longest edge.
Point point_inside(const Locator& locator, const Loop& loop) {
  const auto chord = [](const Edge& e) { return length(e.segment.end() - e.segment.start()); };
  const Edge& edge = *std::max_element(
      loop.begin(), loop.end(), [&](const Edge& a, const Edge& b) { return chord(a) < chord(b); });
  const Point foot = edge.segment.at(0.5).value;
  Point offset = chord(edge) * imaginary_unit * edge.segment.direction(0.5);
  for (int k = 0; k < 50 && depth(locator, foot + offset) < 0.5 * length(offset); ++k) offset /= 2;
  return foot + offset;
}

/// The deepest point to within a few percent, by branch and bound on squares. Depths are rounded,
/// so that the choice between equally deep points does not hang on their last bits.
Point deepest_point(const Locator& locator, const Box& box, Point best) {
  constexpr int max_squares = 4000;
  const double unit = box.diagonal();
  const auto rounded_depth = [&](Point z) {
    return unit * static_cast<float>(depth(locator, z) / unit);
  };
  double best_depth = rounded_depth(best);
  std::priority_queue<std::tuple<double, double, double, double>> squares;
  squares.emplace(infinity, box.center().real(), box.center().imag(), 0.5 * unit);
  for (int count = 0; count < max_squares; ++count) {
    const auto [bound, x, y, half_side] = squares.top();
    if (bound <= 1.03 * best_depth) break;
    squares.pop();
    for (const Point corner : {Point(1, 1), Point(-1, 1), Point(1, -1), Point(-1, -1)}) {
      const Point z = Point(x, y) + 0.5 * half_side * corner;
      const double here = rounded_depth(z);
      squares.emplace(here + std::sqrt(0.5) * half_side, z.real(), z.imag(), 0.5 * half_side);
      if (here > best_depth) {
        best = z;
        best_depth = here;
      }
    }
  }
  return best;
}

}  // namespace

Locator::Locator(const Region& region) {
  auto tree = std::make_shared<Tree>();
  tree->loops = region.loops;
  std::vector<Box> boxes;
  for (std::size_t loop = 0; loop < region.loops.size(); ++loop) {
    for (std::size_t edge = 0; edge < region.loops[loop].size(); ++edge) {
      const Segment& segment = region.loops[loop][edge].segment;
      tree->edges.emplace_back(loop, edge);
      tree->bulges.push_back(segment.acceleration_bound() / 8);
      boxes.push_back(segment.bounds());
      tree->box.add(boxes.back());
    }
  }
  tree->boxes = BoxTree(boxes);
  tree_ = std::move(tree);
}

Foot Locator::nearest(Point z) const {
  Foot facing, averted;
  facing.distance = averted.distance = infinity;
  double radius = infinity;
  tree_->boxes.near(z, radius, [&](std::size_t index) {
    const Foot foot = tree_->foot(index, z, radius);
    Foot& best = foot.inside ? facing : averted;
    if (foot.distance > radius || foot.distance >= best.distance) return radius;
    best = foot;
    radius = std::min(radius, foot.distance + tree_->slack(foot.distance));
    return radius;
  });
  if (facing.distance > radius) return averted;
  // In a tie, two sides coincide: usually around a crack, but around the region in a thin corner.
  const bool beside_corner = averted.distance <= radius && facing.distance > tree_->slack(0) &&
                             tree_->share_acute_corner(facing, averted);
  return beside_corner ? averted : facing;
}

std::vector<Foot> Locator::within(Point z, double radius) const {
  std::vector<Foot> feet;
  tree_->boxes.near(z, radius, [&](std::size_t index) {
    const Foot foot = tree_->foot(index, z, radius);
    if (foot.distance <= radius) feet.push_back(foot);
    return radius;
  });
  return feet;
}

Point Locator::deep_point() const {
  const Point center = centroid(tree_->loops, tree_->box.center());
  const double center_depth = depth(*this, center);
  Point deepest = deepest_point(*this, tree_->box, center);
  if (depth(*this, deepest) <= 0) deepest = point_inside(*this, tree_->loops.back());
  return center_depth >= 0.6 * depth(*this, deepest) ? center : deepest;
}

}  // namespace confmap::detail
