#include "dealii/chart.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "geometry/numbers.h"

namespace confmap::detail {
namespace {

constexpr double rounding = 16 * epsilon;

// No flat chart of the disk is both regular at the centre and straight along the circle. So means
// are taken on the hemisphere over it, whose rim is a great circle. These are the stereographic
// projection from the south pole and its inverse; the first takes a vector of any length.
struct Lifted {
  Point across;
  double up = 0;

  double norm() const { return std::sqrt(dot(across, across) + up * up); }
};

Point project(const Lifted& p) { return p.across / (p.norm() + p.up); }

Lifted lift(Point w) {
  const double square = dot(w, w);
  const double gap = 1 - square < rounding ? 0 : 1 - square;
  return {2.0 * w / (1 + square), gap / (1 + square)};
}

double wrap_angle(double angle) {
  if (angle < 0) angle += 2 * pi;
  return angle >= 2 * pi ? angle - 2 * pi : angle;
}

double snap_to_range(double x, double width) {
  if (x < rounding) return 0;
  return x > width - rounding ? width : x;
}

double chart_width(const ConformalMap& map) {
  if (map.canonical() == Canonical::annulus) return std::log(map.radius_ratio());
  return map.canonical() == Canonical::rectangle ? map.modulus() : infinity;
}

// Only a crack is passed twice on the way around the boundary, and each has a tip.
bool has_tip(const ConformalMap& map) {
  return std::any_of(map.vertices().begin(), map.vertices().end(),
                     [](const Vertex& vertex) { return vertex.angle > 2 * pi - 1e-6; });
}

}  // namespace

Chart::Chart(ConformalMap map)
    : map_(std::move(map)),
      canonical_(map_.canonical()),
      logarithmic_(canonical_ == Canonical::disk_exterior || canonical_ == Canonical::annulus),
      width_(chart_width(map_)),
      has_cracks_(has_tip(map_)),
      vertices_(map_.vertices()) {
  std::stable_sort(vertices_.begin(), vertices_.end(),
                   [](const Vertex& a, const Vertex& b) { return a.z.real() < b.z.real(); });
}

Point Chart::from_canonical(Point w) const {
  if (logarithmic_) return {snap_to_range(std::log(length(w)), width_), wrap_angle(std::arg(w))};
  if (canonical_ == Canonical::disk) return length(w) > 1 ? w / length(w) : w;
  return {snap_to_range(w.real(), width_), snap_to_range(w.imag(), 1)};
}

Point Chart::to_canonical(Point c) const {
  return logarithmic_ ? std::polar(std::exp(c.real()), c.imag()) : c;
}

Point Chart::derivative(Point c) const {
  const Point w = to_canonical(c);
  return logarithmic_ ? w * map_.inverse_derivative(w) : map_.inverse_derivative(w);
}

Point Chart::difference(Point to, Point from) const {
  const Point step = to - from;
  if (!logarithmic_ || std::abs(step.imag()) <= pi) return step;
  return {step.real(), step.imag() - std::copysign(2 * pi, step.imag())};
}

bool Chart::may_lie_on_crack(Point c) const {
  if (!has_cracks_) return false;
  double depth =
      canonical_ == Canonical::disk ? 1 - length(c) : std::min(c.real(), width_ - c.real());
  if (canonical_ == Canonical::rectangle) depth = std::min({depth, c.imag(), 1 - c.imag()});
  return depth <= map_.options().tolerance;
}

// The forward map is ill-conditioned at a corner, so a point that is one gets the exact image.
std::vector<Point> Chart::vertex_images(Point z) const {
  const double reach = 1e-13 * map_.boundary().diameter() + rounding * length(z);
  auto vertex = std::partition_point(vertices_.begin(), vertices_.end(), [&](const Vertex& other) {
    return other.z.real() < z.real() - reach;
  });
  std::vector<Point> found;
  for (; vertex != vertices_.end() && vertex->z.real() <= z.real() + reach; ++vertex) {
    if (length(vertex->z - z) <= reach) found.push_back(from_canonical(vertex->w));
  }
  return found;
}

bool Chart::is_corner(Point c) const {
  const Point w = to_canonical(c);
  return std::any_of(vertices_.begin(), vertices_.end(), [&](const Vertex& vertex) {
    // A rectangle's own corners are singular even where the boundary is smooth.
    const bool singular = canonical_ == Canonical::rectangle || std::abs(vertex.angle - pi) > 1e-9;
    return singular && length(vertex.w - w) <= 1e-13 * (1 + length(w));
  });
}

std::vector<Point> Chart::images(Point z) const {
  std::vector<Point> found = memory_.find(z);
  if (found.size() > 1 || (found.size() == 1 && !may_lie_on_crack(found[0]))) return found;
  if (std::vector<Point> at_vertex = vertex_images(z); !at_vertex.empty()) {
    if (at_vertex.size() > found.size()) return at_vertex;
    return found;
  }
  if (!has_cracks_) return {from_canonical(map_.forward(z))};

  const Point left = from_canonical(map_.forward(z, Lip::left));
  const Point right = from_canonical(map_.forward(z, Lip::right));
  if (found.empty()) found.push_back(left);
  // The other lip may pass through the very same bits without having been refined yet.
  if (left != right) found.push_back(nearest({left, right}, found) == left ? right : left);
  return found;
}

Point Chart::nearest(const std::vector<Point>& images, const std::vector<Point>& others) const {
  const auto spread = [&](Point image) {
    double sum = 0;
    for (const Point other : others) sum += std::norm(difference(image, other));
    // The coordinates break ties, because the order of the images depends on history.
    return std::array<double, 3>{sum, image.real(), image.imag()};
  };
  return *std::min_element(images.begin(), images.end(),
                           [&](Point a, Point b) { return spread(a) < spread(b); });
}

void Chart::pull_back(const Point* z, std::size_t count, std::optional<Point> anchor,
                      Point* c) const {
  const auto is_doubtful = [this](Point image) { return may_lie_on_crack(image); };
  if (memory_.find_each(z, count, c) && std::none_of(c, c + count, is_doubtful)) return;

  std::vector<std::vector<Point>> choices(count);
  std::transform(z, z + count, choices.begin(), [this](Point point) { return images(point); });
  std::vector<std::size_t> surest_first(count);
  std::iota(surest_first.begin(), surest_first.end(), 0);
  std::stable_sort(surest_first.begin(), surest_first.end(), [&](std::size_t a, std::size_t b) {
    return choices[a].size() < choices[b].size();
  });
  std::vector<Point> guides;
  if (anchor) guides.push_back(*anchor);
  for (const std::size_t k : surest_first) {
    c[k] = nearest(choices[k], guides);
    if (!anchor) guides.push_back(c[k]);
  }
}

Point Chart::average(const Point* c, const double* weights, std::size_t count) const {
  if (canonical_ == Canonical::disk) {
    Lifted sum;
    for (std::size_t k = 0; k < count; ++k) {
      const Lifted p = lift(c[k]);
      sum = {sum.across + weights[k] * p.across, sum.up + weights[k] * p.up};
    }
    return project(sum);
  }
  // Summing differences keeps a coordinate that all the points share exact.
  Point offset = 0;
  for (std::size_t k = 1; k < count; ++k) offset += weights[k] * difference(c[k], c[0]);
  const Point mean = c[0] + offset;
  return logarithmic_ ? Point(mean.real(), wrap_angle(mean.imag())) : mean;
}

Point Chart::between(Point a, Point b, double t) const {
  const std::array<Point, 2> ends{a, b};
  const std::array<double, 2> weights{1 - t, t};
  return average(ends.data(), weights.data(), 2);
}

// dc/dt. In the disk, c = p.across / (|p| + p.up) with p linear in t.
Point Chart::velocity(Point a, Point b, double t) const {
  if (canonical_ != Canonical::disk) return difference(b, a);
  const Lifted from = lift(a);
  const Lifted to = lift(b);
  const Lifted step{to.across - from.across, to.up - from.up};
  const Lifted p{from.across + t * step.across, from.up + t * step.up};
  const double growth = (dot(p.across, step.across) + p.up * step.up) / p.norm() + step.up;
  return (step.across - growth * project(p)) / (p.norm() + p.up);
}

Point Chart::tangent(Point a, Point b, double t) const {
  const auto at = [&](double s) { return derivative(between(a, b, s)) * velocity(a, b, s); };
  if (a == b) return 0;
  if (!is_corner(between(a, b, t))) return at(t);
  const Point direction = at(t + std::copysign(1e-6, 0.5 - t));
  return direction * (length(push_forward(b) - push_forward(a)) / length(direction));
}

double parameter_abreast(const std::function<Point(double)>& arc, Point z) {
  const Point first = arc(0);
  const Point last = arc(1);
  const Point chord = last - first;
  const double slack = rounding * length(z) * length(chord);
  if (dot(z - first, chord) <= slack) return 0;
  if (dot(last - z, chord) <= slack) return 1;
  double t = 0.5;
  for (int halving = 2; halving <= 52; ++halving) {
    t += std::copysign(std::ldexp(1.0, -halving), dot(z - arc(t), chord));
  }
  return t;
}

}  // namespace confmap::detail
