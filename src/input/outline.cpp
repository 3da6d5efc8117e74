#include "input/outline.h"

#include <algorithm>
#include <map>
#include <utility>

#include "geometry/faces.h"
#include "geometry/spline.h"

namespace confmap::detail {
namespace {

/// At this tension a cubic is its chord.
constexpr int full_tension = 5;

/// Steps in the parameter √(z - focus), in which a parabola about the focus is a polynomial.
std::vector<double> parabolic_steps(const std::vector<Point>& points, Point focus) {
  std::vector<double> steps(points.size() - 1);
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const Point a = std::sqrt(points[k] - focus), b = std::sqrt(points[k + 1] - focus);
    steps[k] = length(points[k + 1] - points[k]) / std::max(length(a + b), length(a - b));
  }
  return steps;
}

/// Where both sides of a tail of zero thickness pass through the same points, they stay straight.
void mark_repeated_points(const PointList& list, std::vector<bool>& corners) {
  std::map<std::pair<double, double>, std::size_t> seen;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const auto [earlier, is_new] = seen.emplace(std::pair(list.at(k).real(), list.at(k).imag()), k);
    if (!is_new) corners[k] = corners[earlier->second] = true;
  }
}

/// A short step between two long sides would make a spline swing far out on both of them.
void mark_steps(const PointList& list, std::vector<bool>& corners) {
  const std::size_t n = corners.size();
  for (std::size_t k = 0; k < n; ++k) {
    if (8 * list.side(k) > std::min(list.side(k + n - 1), list.side(k + 1))) continue;
    const bool zigzag = list.signed_turn(k) * list.signed_turn(k + 1) < 0;
    if (zigzag && std::min(list.turn(k), list.turn(k + 1)) > 3 * one_degree)
      corners[k] = corners[(k + 1) % n] = true;
  }
}

/// Cubic k runs from point k to the next.
class Splines {
 public:
  Splines(const PointList& list, std::vector<bool> corners, std::optional<Point> focus)
      : corners_(std::move(corners)), cubics_(corners_.size()), tensions_(corners_.size()) {
    const std::size_t n = corners_.size();
    for (std::size_t k = 0; k < n; ++k) {
      if (corners_[k]) starts_.push_back(k);
    }
    const bool periodic = starts_.empty();
    if (periodic) starts_.push_back(0);
    starts_.push_back(starts_.front() + n);
    for (std::size_t run = 1; run < starts_.size(); ++run) {
      std::vector<Point> points;
      for (std::size_t k = starts_[run - 1]; k <= starts_[run]; ++k) points.push_back(list.at(k));
      std::size_t k = starts_[run - 1];
      const std::vector<double> steps =
          focus ? parabolic_steps(points, *focus) : centripetal_steps(points);
      for (const Cubic& cubic : spline_cubics(points, steps, periodic)) cubics_[k++ % n] = cubic;
    }
    for (std::size_t k = 0; k < n; ++k) {
      if (corners_[k]) keep_wedge_open(cubics_[(k + n - 1) % n], cubics_[k]);
    }
  }

  std::vector<Curve> curves() const {
    std::vector<Curve> result;
    for (std::size_t run = 1; run < starts_.size(); ++run) {
      std::vector<Piece> pieces;
      for (std::size_t k = starts_[run - 1]; k < starts_[run]; ++k) {
        append_cubic(tightened(k % cubics_.size()), static_cast<double>(k), pieces);
      }
      result.push_back(make_curve(std::move(pieces), static_cast<double>(starts_[run - 1]),
                                  static_cast<double>(starts_[run])));
    }
    return result;
  }

  /// Pulls the cubics that cross one step nearer to their chords.
  void tighten(const std::vector<Crossing>& crossings) {
    const std::vector<int> old = tensions_;
    for (const Crossing& crossing : crossings) {
      for (const double t : {crossing.first.t, crossing.second.t}) {
        const std::size_t k = static_cast<std::size_t>(t) % old.size();
        tensions_[k] = old[k] + 1;
      }
    }
  }

 private:
  /// Extrapolated tangents can close or cross a thin trailing edge. Each is turned towards its
  /// chord until a quarter of the chords' angle is left.
  static void keep_wedge_open(Cubic& in, Cubic& out) {
    const Point in_chord = in.end - in.start, out_chord = out.end - out.start;
    const double chords = std::arg(-in_chord * std::conj(out_chord));
    const double tangents = std::arg(-in.end_derivative * std::conj(out.start_derivative));
    if (std::abs(chords) > 0.5 || !(tangents / chords < 0.25)) return;
    const double share = (0.25 * chords - tangents) / (chords - tangents);
    in.end_derivative *= std::polar(1.0, share * std::arg(in_chord * std::conj(in.end_derivative)));
    out.start_derivative *=
        std::polar(1.0, share * std::arg(out_chord * std::conj(out.start_derivative)));
  }

  /// The tangents at corners give way first. The others only shorten, so the curve stays smooth.
  Cubic tightened(std::size_t k) const {
    Cubic cubic = cubics_[k];
    const int tension = tensions_[k];
    if (tension == 0) return cubic;
    const auto tighten_end = [&](Point& derivative, bool corner) {
      derivative = corner || tension >= full_tension ? cubic.end - cubic.start
                                                     : std::ldexp(1.0, 1 - tension) * derivative;
    };
    tighten_end(cubic.start_derivative, corners_[k]);
    tighten_end(cubic.end_derivative, corners_[(k + 1) % corners_.size()]);
    return cubic;
  }

  std::vector<bool> corners_;
  std::vector<std::size_t> starts_;
  std::vector<Cubic> cubics_;
  std::vector<int> tensions_;
};

}  // namespace

Curve polygon_through(const PointList& list) {
  std::vector<Piece> pieces;
  pieces.reserve(list.points.size());
  for (std::size_t k = 0; k < list.points.size(); ++k) {
    const auto t = static_cast<double>(k);
    pieces.push_back({Segment(list.at(k), list.at(k + 1)), t, t + 1});
  }
  return make_curve(std::move(pieces), 0, static_cast<double>(list.points.size()));
}

std::vector<bool> outline_corners(const PointList& list) {
  const std::size_t n = list.points.size();
  std::vector<bool> corners(n);
  for (std::size_t k = 0; k < n; ++k) {
    const double turn = list.turn(k), before = list.turn(k + n - 1), after = list.turn(k + 1);
    if (turn > 50 * one_degree || (turn > 25 * one_degree && turn > 4 * std::min(before, after)) ||
        (turn > 4 * one_degree && turn > 6 * std::max(before, after))) {
      corners[k] = true;
    }
    if (list.side(k) > 5 * std::max(list.side(k + n - 1), list.side(k + 1)))
      corners[k] = corners[(k + 1) % n] = true;
  }
  return corners;
}

Boundary splines_through(const PointList& list, std::vector<bool> corners,
                         std::optional<Point> focus) {
  mark_repeated_points(list, corners);
  mark_steps(list, corners);
  Splines splines(list, std::move(corners), focus);
  for (int round = 0; round < 4 * full_tension; ++round) {
    const std::vector<Curve> curves = splines.curves();
    try {
      Boundary boundary(curves);
      // Splines can part two sides that the polygon runs along twice, and so make a second loop.
      if (find_components(boundary.data().network).front().insides.size() > 1) break;
      return boundary;
    } catch (const CrossingError&) {
      splines.tighten(find_crossings(join_curves(curves), list.points.size()));
    }
  }
  return Boundary({polygon_through(list)});
}

}  // namespace confmap::detail
