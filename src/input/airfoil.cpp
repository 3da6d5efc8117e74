#include "input/airfoil.h"

#include <algorithm>
#include <array>
#include <utility>

namespace confmap::detail {
namespace {

/// The chordwise positions before and after which a point belongs to the nose or the tail.
constexpr double nose_zone = 0.1;
constexpr double tail_zone = 0.97;

std::size_t farthest(const std::vector<Point>& points, Point from) {
  const auto nearer = [from](Point a, Point b) {
    return dot(a - from, a - from) < dot(b - from, b - from);
  };
  return std::max_element(points.begin(), points.end(), nearer) - points.begin();
}

/// The height of the outline, given in the chord's frame, at this x.
double thickness(const std::vector<Point>& points, double x) {
  double low = infinity, high = -infinity;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Point a = points[k], b = points[(k + 1) % points.size()];
    if ((a.real() < x) == (b.real() < x)) continue;
    const double y = (a + (b - a) * ((x - a.real()) / (b - a).real())).imag();
    low = std::min(low, y);
    high = std::max(high, y);
  }
  return high - low;
}

std::vector<Point> in_frame(const PointList& list, const Chord& chord) {
  std::vector<Point> points = list.points;
  for (Point& z : points) z = chord.to_frame(z);
  return points;
}

/// The ends of the list bound a base, unless the way from one to the other just continues a side.
void mark_base(const PointList& list, const Chord& chord, std::vector<bool>& corners) {
  const std::size_t last = corners.size() - 1;
  const Point gap = chord.to_frame(list.at(0)) - chord.to_frame(list.at(last));
  const double ratio = list.side(last) / std::max(list.side(0), list.side(last - 1));
  const bool stands_out = ratio < 0.1 || (ratio > 2 && std::abs(gap.imag()) > std::abs(gap.real()));
  const bool turns_back = list.turn(0) + list.turn(last) > 100 * one_degree;
  for (const std::size_t k : {std::size_t{0}, last}) {
    if (stands_out || (turns_back && list.turn(k) > 20 * one_degree)) corners[k] = true;
  }
}

/// The height at x of a side that is listed from the tail.
double height(const std::vector<Point>& side, double x) {
  const auto after =
      std::partition_point(side.begin() + 1, side.end() - 1, [x](Point z) { return z.real() > x; });
  const Point a = after[-1], b = after[0];
  if (a.real() == b.real()) return b.imag();
  return (a + (b - a) * std::clamp((x - a.real()) / (b - a).real(), 0.0, 1.0)).imag();
}

/// Moves the rear points of an upper and a lower side apart until they leave a thin wedge.
void part_sides(std::array<std::vector<Point>, 2>& sides) {
  constexpr double wedge = 2e-3;
  if (sides[0][0].imag() - sides[1][0].imag() < 1e-4) {
    sides[0][0] = sides[1][0] = 0.5 * (sides[0][0] + sides[1][0]);
  }
  const double tail = sides[0][0].real();
  for (int round = 0; round < 20; ++round) {
    const std::array<std::vector<Point>, 2> old = sides;
    for (std::size_t side = 0; side < 2; ++side) {
      const double up = side == 0 ? 1 : -1;
      for (std::size_t k = 1; k < old[side].size() && old[side][k].real() > 0.7; ++k) {
        const Point z = old[side][k];
        const double gap = up * (z.imag() - height(old[1 - side], z.real()));
        const double wanted = wedge * std::abs(tail - z.real());
        if (gap < 0.25 * wanted) sides[side][k] += Point(0, 0.5 * up * (wanted - gap));
      }
    }
  }
}

}  // namespace

Chord::Chord(const PointList& list) {
  const std::vector<Point>& points = list.points;
  const Point start = list.closed ? points.front() : 0.5 * (points.front() + points.back());
  nose_ = farthest(points, start);
  origin_ = points[nose_];
  const std::size_t tail = farthest(points, origin_);
  span_ = points[tail] - origin_;
  const bool starts_at_tail = to_frame(start).real() > tail_zone;
  if (starts_at_tail) span_ = start - origin_;

  // Some files start at the nose. The tail is the thinner end.
  const std::vector<Point> shape = in_frame(list, *this);
  if (thickness(shape, 0.9) > (starts_at_tail ? 1.5 : 1) * thickness(shape, 0.1) &&
      (list.closed || length(points.front() - points.back()) < 0.03 * length(span_))) {
    span_ = origin_ - points[tail];
    origin_ = points[tail];
    nose_ = tail;
  }
}

bool looks_like_airfoil(const PointList& list) {
  if (list.points.size() < 9) return false;
  const std::vector<Point> shape = in_frame(list, Chord(list));
  double travel = 0;
  int nose_corners = 0;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    const double x = shape[k].real(), turn = list.turn(k);
    const double step = std::abs(shape[(k + 1) % shape.size()].real() - x);
    travel += step;
    if (step > 0.6 || (x > nose_zone && x < 0.9 && turn > 60 * one_degree)) return false;
    nose_corners += static_cast<int>(x <= nose_zone && turn > 80 * one_degree);
  }
  const Box box = bounds(shape);
  return travel < 2.2 && (box.high - box.low).imag() < 0.8 && nose_corners < 2;
}

std::vector<bool> airfoil_corners(const PointList& list, const Chord& chord) {
  const std::size_t n = list.points.size();
  std::vector<double> turns(n);
  for (std::size_t k = 0; k < n; ++k) turns[k] = list.turn(k);
  std::vector<bool> corners(n);
  for (std::size_t k = 0; k < n; ++k) {
    const double x = chord.to_frame(list.at(k)).real(), turn = turns[k];
    const double before = turns[(k + n - 1) % n], after = turns[(k + 1) % n];
    const double beside = std::max(before, after);
    if (x > tail_zone) {
      corners[k] = turn > 75 * one_degree || (turn > 20 * one_degree && turn > 3 * beside) ||
                   (turn > 50 * one_degree && turn > 5 * std::min(before, after));
    } else if (x > nose_zone) {
      corners[k] = turn > 60 * one_degree || (turn > 4 * one_degree && turn > 30 * beside);
    } else {
      // Beside the tip of a parabola, a polygon turns by at least a quarter of the tip's angle.
      corners[k] =
          turn > 45 * one_degree && beside < (turn > 0.5 * pi ? 0.15 * (pi - turn) : 0.01 * turn);
    }
  }
  if (!list.closed && chord.to_frame(list.at(0)).real() > 0.5) mark_base(list, chord, corners);
  return corners;
}

Point nose_focus(const PointList& list, const Chord& chord) {
  // The nearest points that are far enough from the nose for their rounding not to matter.
  const std::size_t n = list.points.size();
  std::array<Point, 2> beside;
  for (std::size_t side = 0; side < 2; ++side) {
    for (std::size_t k = 1; k < n && beside[side].real() < 0.004; ++k) {
      beside[side] = chord.to_frame(list.at(chord.nose() + (side == 0 ? k : n - k)));
    }
  }
  // On y² = 4 f x, the two branches are √f (√x₀ + √x₁) apart, to first order however it is tilted.
  const double width = std::abs((beside[0] - beside[1]).imag());
  const double root =
      0.5 * width / (std::sqrt(std::abs(beside[0].real())) + std::sqrt(std::abs(beside[1].real())));
  const double focal_length = root < 0.5 ? root * root : 0.25;
  const Point axis = beside[0] / length(beside[0]) + beside[1] / length(beside[1]);
  return chord.from_frame(length(axis) > 0.1 ? focal_length * axis / length(axis)
                                             : Point(focal_length));
}

std::optional<double> repair_trailing_edge(PointList& list) {
  constexpr double farthest_move = 0.01;
  const Chord chord(list);
  std::vector<Point> shape = in_frame(list, chord);
  if (list.closed) shape.push_back(shape.front());
  const std::size_t n = shape.size(), nose = chord.nose();
  if (shape.front().real() < tail_zone || shape.back().real() < tail_zone || nose < 2 ||
      nose + 3 > n) {
    return std::nullopt;
  }
  const auto split = static_cast<std::ptrdiff_t>(nose);
  std::array<std::vector<Point>, 2> sides{
      {{shape.begin(), shape.begin() + split + 1}, {shape.rbegin(), shape.rend() - split}}};
  const bool lower_first = height(sides[0], 0.3) < height(sides[1], 0.3);
  if (lower_first) std::swap(sides[0], sides[1]);
  part_sides(sides);
  if (lower_first) std::swap(sides[0], sides[1]);

  std::vector<Point> points = list.points;
  double distance = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Point moved = k <= nose ? sides[0][k] : sides[1][n - 1 - k];
    if (moved == shape[k]) continue;
    if (length(moved - shape[k]) > farthest_move) return std::nullopt;
    points[k] = chord.from_frame(moved);
    distance = std::max(distance, length(points[k] - list.points[k]));
  }
  list.points = std::move(points);
  if (!list.closed && sides[0][0] == sides[1][0]) {
    list.closed = true;
    list.points.pop_back();
    list.lines.pop_back();
  }
  return distance;
}

}  // namespace confmap::detail
