#include "geometry/spline.h"

#include <cstddef>
#include <utility>

#include "geometry/fitting.h"

namespace confmap::detail {
namespace {

/// below · x[k-1] + diagonal · x[k] + above · x[k+1] = right
struct Row {
  double below = 0;
  double diagonal = 0;
  double above = 0;
  Point right;
};

std::vector<Point> solve_tridiagonal(std::vector<Row> rows) {
  const std::size_t n = rows.size();
  for (std::size_t k = 1; k < n; ++k) {
    const double factor = rows[k].below / rows[k - 1].diagonal;
    rows[k].diagonal -= factor * rows[k - 1].above;
    rows[k].right -= factor * rows[k - 1].right;
  }
  std::vector<Point> x(n + 1);
  for (std::size_t k = n; k-- > 0;) {
    x[k] = (rows[k].right - rows[k].above * x[k + 1]) / rows[k].diagonal;
  }
  x.pop_back();
  return x;
}

/// With x[n] = x[0]: the solution is linear in that one value, which the row `seam` then fixes.
std::vector<Point> solve_periodic(std::vector<Row> rows, const Row& seam) {
  rows.front() = rows.back() = {0, 1, 0, 0};
  std::vector<Point> x = solve_tridiagonal(rows);
  for (Row& row : rows) row.right = 0;
  rows.front().right = rows.back().right = 1;
  const std::vector<Point> response = solve_tridiagonal(rows);
  const std::size_t before = x.size() - 2;
  const Point value = (seam.right - seam.below * x[before] - seam.above * x[1]) /
                      (seam.diagonal + seam.below * response[before] + seam.above * response[1]);
  for (std::size_t k = 0; k < x.size(); ++k) x[k] += value * response[k];
  return x;
}

}  // namespace

std::vector<double> centripetal_steps(const std::vector<Point>& points) {
  std::vector<double> steps(points.size() - 1);
  for (std::size_t k = 0; k < steps.size(); ++k)
    steps[k] = std::sqrt(length(points[k + 1] - points[k]));
  return steps;
}

std::vector<Cubic> spline_cubics(const std::vector<Point>& points, const std::vector<double>& steps,
                                 bool periodic) {
  const std::size_t n = steps.size();
  std::vector<Point> slopes(n);
  for (std::size_t k = 0; k < n; ++k) slopes[k] = (points[k + 1] - points[k]) / steps[k];
  // Equal second derivatives where interval j meets interval k, in terms of first derivatives.
  const auto join = [&](std::size_t j, std::size_t k) {
    return Row{steps[k], 2 * (steps[j] + steps[k]), steps[j],
               3.0 * (steps[k] * slopes[j] + steps[j] * slopes[k])};
  };
  std::vector<Row> rows(n + 1);
  for (std::size_t k = 1; k < n; ++k) rows[k] = join(k - 1, k);
  // The end intervals are parabolas: unlike a natural spline's they keep their curvature, and
  // unlike with not-a-knot ends they do not swing out.
  rows.front() = {0, 1, 1, 2.0 * slopes.front()};
  rows.back() = {1, 1, 0, 2.0 * slopes.back()};
  const std::vector<Point> derivatives = n == 1     ? std::vector<Point>(2, slopes.front())
                                         : periodic ? solve_periodic(rows, join(n - 1, 0))
                                                    : solve_tridiagonal(rows);
  std::vector<Cubic> cubics(n);
  for (std::size_t k = 0; k < n; ++k) {
    cubics[k] = {points[k], points[k + 1], steps[k] * derivatives[k],
                 steps[k] * derivatives[k + 1]};
  }
  return cubics;
}

void append_cubic(const Cubic& cubic, double t, std::vector<Piece>& pieces) {
  const Point chord = cubic.end - cubic.start;
  const Point first = cubic.start_derivative - chord, second = cubic.end_derivative - chord;
  Series series{0, 0, (second - first) / 16.0, (first + second) / 32.0};
  while (series.size() > 2 && length(series.back()) <= epsilon * length(chord)) series.pop_back();
  const Segment segment(cubic.start, cubic.end, series);
  if (segment.is_regular()) {
    pieces.push_back({segment, t, t + 1});
    return;
  }
  for (Piece& piece : fit_pieces([&](double s) { return segment.at(s).value; }, 0, 1)) {
    pieces.push_back({std::move(piece.segment), t + piece.t0, t + piece.t1});
  }
}

Curve spline_through(const std::vector<Point>& points) {
  std::vector<Point> distinct{points.front()};
  std::vector<double> starts;
  for (std::size_t k = 1; k < points.size(); ++k) {
    if (length(points[k] - distinct.back()) == 0) continue;
    distinct.push_back(points[k]);
    starts.push_back(static_cast<double>(k - 1));
  }
  const auto last = static_cast<double>(points.size() - 1);
  if (starts.empty()) return make_curve({{Segment(points[0], points[0]), 0, last}}, 0, last);

  // A last point computed as cos 2π + i sin 2π misses the first by rounding.
  Box box;
  for (const Point z : distinct) box.add(z);
  const bool periodic = distinct.size() > 3 && length(distinct.back() - distinct.front()) <=
                                                   16 * epsilon * box.magnitude();
  if (periodic) distinct.back() = distinct.front();
  const std::vector<Cubic> cubics = spline_cubics(distinct, centripetal_steps(distinct), periodic);
  std::vector<Piece> pieces;
  for (std::size_t k = 0; k < cubics.size(); ++k) append_cubic(cubics[k], starts[k], pieces);
  return make_curve(std::move(pieces), 0, last);
}

}  // namespace confmap::detail
