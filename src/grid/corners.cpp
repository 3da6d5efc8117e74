// Near a corner the map is z ~ Z = ζ^β, with ζ measured from the corner along the wall. Cells are
// shaped in this model plane, where they look as they will in the end, and taken back to the chart.

#include <algorithm>

#include "grid/skeleton.h"

namespace confmap::detail {
namespace {

bool is_wall(const Lattice& lattice, int side) {
  return lattice.borders[(side + 4) % 4].kind == Border::Kind::wall;
}

// A corner at line `a` of a wall, and the cells on one side of that line or on both.
class Corner {
 public:
  Corner(const Lattice& lattice, int side, long a)
      : lattice_(lattice), view_(lattice, side), a_(a), power_(view_.mark(a).power) {
    const bool closed = side % 2 == 0 && lattice.borders[Lattice::left].kind == Border::Kind::none;
    if (closed && a_ == view_.length()) a_ = 0;
    if (closed || a_ > 0) hands_.push_back(-1);
    if (a_ < view_.length()) hands_.push_back(1);
    for (const long hand : hands_) width_ *= std::pow(width(hand), 1.0 / hands_.size());
    // The opposite wall and the core have their own claims on the far half of the rows.
    const bool shared = lattice.borders[(side + 2) % 4].kind != Border::Kind::open;
    room_ = view_.level(view_.depth()) * (lattice.core ? 0.25 : shared ? 0.45 : 1);
    const int next_side = (side + (a_ == 0 ? 3 : 1)) % 4;
    if (hands_.size() == 1 && is_wall(lattice, next_side)) lean_on(SideView(lattice, next_side));
  }

  bool is_strong() const { return Mark{nullptr, power_}.is_strong(); }

  // Above a convex corner, thin rows meet the bisector at Z ~ h^β, which skews their cells. The
  // cells are orthogonal with Z = β h² Δ^(β-2) / (2 |cos(βπ/2)|), where Δ is their width.
  // Above a concave one, Z ~ h^β is far taller than the neighbours' β h Δ^(β-1).
  double level(double h) const {
    const double reach = std::min(room_, (power_ > 1 ? 8 : 2) * width_);
    if (!is_strong() || h >= reach || (on_wall_ && power_ > 1)) return h;
    const double fade = (1 - h / reach) * (1 - h / reach);
    const double neighbours = power_ * std::pow(h / width_, 1 - power_);  // relative to h^β
    double factor = std::min(1.0, neighbours);
    if (power_ > 1) {
      const double gap = 2 - power_;
      const double slope = power_ / (2 * std::abs(std::cos(power_ * pi / 2)));
      const double knee = width_ * std::pow(slope, -1 / std::max(gap, 1e-6));
      factor = std::pow(h * h / (h * h + knee * knee), gap / 2) + lattice_.corner_lift * neighbours;
    }
    const double moved = h * std::pow(factor, fade / power_);
    // On a wall the node is found from w alone, which must tell it from the corner.
    return on_wall_ ? std::max(moved, h * std::min(1.0, 1e-8 / view_.level(1))) : moved;
  }

  // Keeps the lattice's cells, and moves the nodes above the corner.
  void shape_plain(Skeleton& skeleton) const {
    const std::size_t corner = node(skeleton, 0, 0);
    skeleton.trust[corner] = 0;
    Skeleton::Ray ray{corner, power_, {}, {}};
    for (long b = 1; b <= view_.depth(); ++b) {
      const double h = view_.level(b);
      const std::size_t above = node(skeleton, 0, b);
      if (h < room_) {
        skeleton.zeta[above] = between(view_.position(a_, 0), view_.position(a_, b), level(h) / h);
      }
      ray.nodes.push_back(above);
      ray.distances.push_back(level(h));
      // Only in a thin collar do the rows end before the map can be trusted.
      const double trust =
          h / (room_ < view_.level(view_.depth()) ? std::min(width_, room_) : width_);
      if (trust >= 1) {
        if (h >= std::min(room_, 8 * width_)) break;
        continue;
      }
      skeleton.trust[above] = std::min(skeleton.trust[above], static_cast<float>(trust));
      for (const long hand : hands_) add_spoke(skeleton, above, hand, b);
    }
    if (!on_wall_) skeleton.rays.push_back(std::move(ray));
  }

  // At a tip T the two cells would be flat. The m thin rows instead end on two rays P and Q at
  // ±120°, and are carried round the tip by two columns that meet on the bisector R. With m = 1,
  // five cells replace two.
  void shape_tip(Skeleton& skeleton) const {
    const std::size_t tip = node(skeleton, 0, 0);
    skeleton.trust[tip] = 0;
    long m = 1;
    while (m < view_.depth() && view_.level(m) < 0.9 * std::max(width(-1), width(1)) &&
           view_.level(m + 1) <= room_) {
      ++m;
    }
    const Point top = model(Point(0, view_.level(m)));
    const auto r = add_ray(skeleton, chart_of(top / 2., 1), m, true);
    std::array<std::size_t, 5> ends{tip, node(skeleton, -1, 0), node(skeleton, 1, 0)};
    for (const long hand : hands_) {
      // P has three cells, which are convex if it lies within the triangle of its neighbours.
      const Point beside = model(Point(width(hand), view_.level(m)));
      const double share = std::min(0.22, 0.43 * std::abs(top) / std::abs(beside));
      const auto p = add_ray(skeleton, chart_of(top / 4. + share * beside, hand), m, false);
      ends[hand < 0 ? 3 : 4] = p[1];
      for (long b = 1; b <= m; ++b) {
        for (std::size_t& corner : skeleton.quads[cell(hand, b - 1)]) {
          if (corner == node(skeleton, 0, b - 1)) {
            corner = p[b - 1];
          } else if (corner == node(skeleton, 0, b)) {
            corner = p[b];
          }
        }
        add_spoke(skeleton, p[b], hand, b);
        if (b > 1) add_quad(skeleton, {p[b - 1], p[b], r[b], r[b - 1]}, hand, b - 1);
      }
      add_quad(skeleton, {p[m], node(skeleton, hand, m), node(skeleton, 0, m), r[m]}, hand, m - 1);
    }
    add_quad(skeleton, {tip, ends[4], r[1], ends[3]}, 1, 0);
    if (mark_of(*view_.mark(a_).vertex).tip) skeleton.crack_tips.push_back(ends);
  }

  // A corner of the rectangle that is too wide for one cell gets two: four cells frame a fifth.
  void shape_wide(Skeleton& skeleton) const {
    const std::array<std::size_t, 4> outer{node(skeleton, 0, 0), node(skeleton, 1, 0),
                                           node(skeleton, 1, 1), node(skeleton, 0, 1)};
    const Point far = model(Point(width(1), view_.level(1)));
    const Point first = model(width(1));
    const Point last = model(Point(0, view_.level(1)));
    const Point near =
        0.15 * std::min(std::abs(first), std::abs(last)) * model(std::polar(1., pi / 4));
    const std::array<Point, 4> places{near, (first + near + 0.55 * far) / 3., 0.55 * far,
                                      (last + near + 0.55 * far) / 3.};
    std::array<std::size_t, 4> inner{};
    for (int k = 0; k < 4; ++k) inner[k] = skeleton.add_node(chart_of(places[k], 1), 0);
    skeleton.trust[outer[0]] = 0;
    skeleton.quads[cell(1, 0)] = inner;
    for (int k = 0; k < 4; ++k) {
      add_quad(skeleton, {outer[k], outer[(k + 1) % 4], inner[(k + 1) % 4], inner[k]}, 1, 0);
    }
  }

 private:
  // The line above a corner of the rectangle is the next wall, whose own vertices must stay.
  void lean_on(const SideView& wall) {
    on_wall_ = true;
    power_ *= 2;
    for (long b = 1; b < view_.depth(); ++b) {
      if (wall.mark(a_ == 0 ? wall.length() - b : b).vertex != nullptr) {
        room_ = std::min(room_, view_.level(b));
      }
    }
  }

  // `hand` is -1 before the corner's line and +1 after it.
  double width(long hand) const { return view_.width(hand < 0 ? a_ - 1 : a_); }
  std::size_t cell(long hand, long b) const { return view_.cell(hand < 0 ? a_ - 1 : a_, b); }
  std::size_t node(const Skeleton& skeleton, long hand, long b) const {
    const auto [i, j] = view_.index(a_ + hand, b);
    return skeleton.blocks[0].nodes[i + skeleton.blocks[0].ni * j];
  }

  Point model(Point zeta) const {
    return std::polar(std::pow(std::abs(zeta), power_), power_ * std::arg(zeta));
  }

  // The model plane is that of the hand +1, and mirrored for the other.
  Point chart_of(Point model_point, long hand) const {
    const double angle = pi + std::arg(-model_point);
    const Point zeta = std::polar(std::pow(std::abs(model_point), 1 / power_), angle / power_);
    return view_.position(a_, 0) + view_.direction() * Point(hand * zeta.real(), zeta.imag());
  }

  // The tip and m nodes out to `end`, spaced in the model plane as the rows are.
  std::vector<std::size_t> add_ray(Skeleton& skeleton, Point end, long m, bool reuse) const {
    std::vector<std::size_t> nodes{node(skeleton, 0, 0)};
    Skeleton::Ray ray{nodes[0], power_, {}, {}};
    for (long b = 1; b <= m; ++b) {
      const double part = std::pow(view_.level(b) / view_.level(m), 1 / power_);
      nodes.push_back(reuse && b < m ? node(skeleton, 0, b) : skeleton.add_node(0, 0));
      skeleton.zeta[nodes[b]] = between(view_.position(a_, 0), end, part);
      skeleton.trust[nodes[b]] = 0;
      ray.nodes.push_back(nodes[b]);
      ray.distances.push_back(part);
    }
    skeleton.rays.push_back(std::move(ray));
    return nodes;
  }

  void add_spoke(Skeleton& skeleton, std::size_t from, long hand, long b) const {
    skeleton.spokes.push_back(
        {{from, node(skeleton, hand, b)}, {node(skeleton, 0, 0), node(skeleton, hand, 0)}});
  }

  // The corners are counter-clockwise for the hand +1.
  void add_quad(Skeleton& skeleton, std::array<std::size_t, 4> corners, long hand, long b) const {
    if (hand < 0) std::swap(corners[1], corners[3]);
    skeleton.add_quad(corners, cell(hand, b));
  }

  const Lattice& lattice_;
  SideView view_;
  long a_;
  double power_;
  std::vector<long> hands_;
  double width_ = 1;
  double room_ = 0;  // the level up to which nodes may move
  bool on_wall_ = false;
};

// The corner of a rectangle at which this side starts is shaped from the side with the thin cells.
void shape_rectangle_corner(const Lattice& lattice, int side, Skeleton& skeleton) {
  const SideView view(lattice, side);
  const int previous = (side + 3) % 4;
  if (is_wide_corner(*view.mark(0).vertex)) {
    Corner(lattice, side, 0).shape_wide(skeleton);
    return;
  }
  const Corner corner = view.width(0) >= view.level(1)
                            ? Corner(lattice, side, 0)
                            : Corner(lattice, previous, SideView(lattice, previous).length());
  if (corner.is_strong()) corner.shape_plain(skeleton);
}

}  // namespace

bool is_wide_corner(const Vertex& vertex) { return vertex.angle > pi * 165 / 180; }

double corner_level(const Lattice& lattice, int side, long a, double level) {
  if (SideView(lattice, side).mark(a).vertex == nullptr) return level;
  return Corner(lattice, side, a).level(level);
}

void shape_corners(const Lattice& lattice, Skeleton& skeleton) {
  for (int side = 0; side < 4; ++side) {
    if (!is_wall(lattice, side)) continue;
    const SideView view(lattice, side);
    if (is_wall(lattice, side - 1)) shape_rectangle_corner(lattice, side, skeleton);
    const bool closed = lattice.borders[Lattice::left].kind == Border::Kind::none;
    for (long a = closed ? 0 : 1; a < view.length(); ++a) {
      if (view.mark(a).tip) {
        Corner(lattice, side, a).shape_tip(skeleton);
      } else if (view.mark(a).is_strong()) {
        Corner(lattice, side, a).shape_plain(skeleton);
      }
    }
  }
}

}  // namespace confmap::detail
