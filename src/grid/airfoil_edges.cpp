#include "grid/airfoil_edges.h"

#include <algorithm>

namespace confmap::detail {
namespace {

constexpr int directions = 360;

// The position in [from, to] at which `score` is largest.
double best_position(double from, double to, const std::function<double(double)>& score) {
  double best = from;
  double best_score = -infinity;
  for (int k = 0; k <= directions; ++k) {
    const double at = from + (to - from) * k / directions;
    const double value = score(at);
    if (value > best_score) {
      best_score = value;
      best = at;
    }
  }
  return best;
}

// The right-hand end of the body's longest extent. A circle has it on the x axis.
double far_end(const WallPath& wall) {
  const double end = best_position(-pi / 2, pi / 2, [&](double at) {
    return length(wall(at) - wall(at + pi)) * (1 + 1e-3 * std::cos(at));
  });
  return wall(end).real() >= wall(end + pi).real() ? end : end + pi;
}

// The width of the cells beside `at` for which neither is longer than `spacing`.
double width_for(const WallPath& wall, double at, double spacing) {
  const Point z = wall(at);
  double low = 1e-9;
  double high = 1;
  for (int step = 0; step < 20; ++step) {
    const double width = std::sqrt(low * high);
    const double longer = std::max(length(wall(at + width) - z), length(wall(at - width) - z));
    (longer < spacing ? low : high) = width;
  }
  return low;
}

}  // namespace

TrailingEdge find_trailing_edge(const WallPath& wall, const Axis& fixed) {
  std::vector<Line> corners;
  for (std::size_t k = 0; k + 1 < fixed.size(); ++k) {
    if (fixed[k].low.power > 1.15) corners.push_back(fixed[k]);
  }
  const double end = far_end(wall);
  const double chord = length(wall(end) - wall(end + pi));
  TrailingEdge best{end, end};
  double best_score = -infinity;
  // The sharpest edge wins, but of two that are nearly as sharp, the one on the right.
  const auto consider = [&](TrailingEdge edge, double turn, Point z) {
    const double score = turn + (0.2 * z.real() + 1e-3 * z.imag()) / chord;
    if (score > best_score) {
      best_score = score;
      best = edge;
    }
  };
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Line& one = corners[k];
    const Line& next = corners[(k + 1) % corners.size()];
    const Point z = one.low.vertex->z;
    consider({one.at, one.at}, one.low.power - 1, z);
    const double to = next.at > one.at ? next.at : next.at + 2 * pi;
    const double turn = one.low.power + next.low.power - 2;
    if (to - one.at < pi / 2 && length(next.low.vertex->z - z) < 0.25 * chord && turn < 1.3) {
      consider({one.at, to}, turn, (z + next.low.vertex->z) / 2.);
    }
  }
  return best;
}

std::vector<Cap> edge_caps(const WallPath& wall, const Axis& fixed, const GridOptions& options) {
  std::vector<Cap> caps;
  if (options.trailing_edge_spacing == 0 && options.leading_edge_spacing == 0) return caps;
  const TrailingEdge edge = find_trailing_edge(wall, fixed);
  if (options.trailing_edge_spacing > 0) {
    for (const double at : {edge.from, edge.to}) {
      caps.push_back({at, width_for(wall, at, options.trailing_edge_spacing)});
    }
  }
  if (options.leading_edge_spacing > 0) {
    const Point tail = (wall(edge.from) + wall(edge.to)) / 2.;
    const double at = best_position(edge.to, edge.from + 2 * pi,
                                    [&](double s) { return length(wall(s) - tail); });
    caps.push_back({at, width_for(wall, at, options.leading_edge_spacing)});
  }
  return caps;
}

}  // namespace confmap::detail
