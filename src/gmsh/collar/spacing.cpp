// Cells along the wall are as long as the model asks, but no wider in arg w than a fixed step,
// which grades them into tips and corners, and no longer than the gap to an obstacle allows.

#include "gmsh/collar/spacing.h"

#include <algorithm>
#include <map>
#include <queue>
#include <tuple>
#include <utility>

namespace confmap::detail::collar {
namespace {

constexpr double least_cells_around = 32;
constexpr double least_cells_at_tip = 12;
constexpr double cell_over_gap = 2;

constexpr double growth = 0.3;  // from one cell to the next
// Lines from a concave corner crowd together. They may do so down to this share of the wall's size.
constexpr double least_rim_over_wall = 0.15;
constexpr double sharp_angle = 1.2 * pi;

using Sample = WallSurvey::Sample;

/// The stretches of a body that are its map's curves: of two lips, one.
Wall distinct_stretches(const Sketch& sketch, const Wall& body) {
  std::map<std::pair<std::size_t, double>, const Stretch*> distinct;
  for (const Stretch& stretch : body) distinct.insert({{stretch.wire, stretch.low()}, &stretch});
  Wall result;
  for (const auto& [key, stretch] : distinct) {
    result.push_back(*stretch);
    result.back().curve = stretch->curve.with_label(sketch.curve(stretch->wire).label());
  }
  return result;
}

Boundary closed_boundary(const Wall& body, const Wall& stretches) {
  std::vector<Curve> curves;
  for (const Stretch& stretch : stretches) curves.push_back(stretch.curve);
  const Point start = body.front().curve.point(body.front().t0);
  const Point end = body.back().curve.point(body.back().t1);
  if (start != end) curves.push_back(Curve::line(end, start));
  return Boundary(std::move(curves));
}

/// The piecewise linear function through (x[k], y[k]), where x does not decrease.
double interpolate(const std::vector<double>& x, const std::vector<double>& y, double at) {
  const auto k = std::upper_bound(x.begin() + 1, x.end() - 1, at) - x.begin();
  const double width = x[k] - x[k - 1];
  return width > 0 ? y[k - 1] + (y[k] - y[k - 1]) * (at - x[k - 1]) / width : y[k];
}

std::vector<double> column(const std::vector<Sample>& samples, double Sample::*member) {
  std::vector<double> values;
  values.reserve(samples.size());
  for (const Sample& sample : samples) values.push_back(sample.*member);
  return values;
}

/// The step in arg w that is wanted between two samples.
struct Step {
  double width = 0;
  double size = 0;
};

void limit_growth(std::vector<Step>& steps, bool closed) {
  for (int direction = 0; direction < 2; ++direction) {
    for (std::size_t k = 1; k < (closed ? 2 : 1) * steps.size(); ++k) {
      const Step& previous = steps[(k - 1) % steps.size()];
      Step& step = steps[k % steps.size()];
      step.size = std::min(step.size, previous.size + growth * (previous.width + step.width) / 2);
    }
    std::reverse(steps.begin(), steps.end());
  }
}

/// Whole numbers of cells near the wanted ones, equal for partners.
std::vector<int> whole_counts(const std::vector<double>& wanted,
                              const std::vector<std::size_t>& partner,
                              const SpacingRequest& request) {
  const int unit = request.even_stretches ? 2 : 1;
  std::vector<int> counts(wanted.size(), unit);
  int total = 0;
  std::priority_queue<std::pair<double, std::size_t>> longest;
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    if (request.cells == 0) {
      counts[k] *=
          std::max(1, static_cast<int>(std::ceil(wanted[std::min(k, partner[k])] / unit - 0.3)));
    }
    total += counts[k];
    if (partner[k] >= k) longest.emplace(wanted[k] / counts[k], k);
  }
  while (total < request.cells || total % request.multiple != 0) {
    const std::size_t k = longest.top().second;
    longest.pop();
    if (total + 1 >= request.cells && partner[k] != k && total % 2 != 0) continue;
    counts[partner[k]] = counts[k] += unit;
    total += partner[k] == k ? unit : 2 * unit;
    longest.emplace(wanted[k] / counts[k], k);
  }
  return counts;
}

}  // namespace

WallMap::WallMap(const Sketch& sketch, const Wall& body, const MapOptions& options)
    : curves_(distinct_stretches(sketch, body)),
      map_(exterior_map(closed_boundary(body, curves_), options)) {}

std::vector<std::size_t> WallMap::wires() const {
  std::vector<std::size_t> wires;
  for (const Stretch& stretch : curves_) wires.push_back(stretch.wire);
  return wires;
}

std::size_t WallMap::curve_of(const Stretch& stretch) const {
  const std::pair middle{stretch.wire, 0.5 * (stretch.t0 + stretch.t1)};
  const auto after = std::partition_point(curves_.begin(), curves_.end(), [&](const Stretch& s) {
    return std::pair{s.wire, s.low()} < middle;
  });
  return after - 1 - curves_.begin();
}

Point WallMap::image(const Stretch& stretch, std::size_t curve, double t) const {
  return map_.boundary_image({curve, t, stretch.t0 < stretch.t1 ? Lip::left : Lip::right});
}

WallSurvey::WallSurvey(const Sketch& sketch, const WallMap& map, const Wall& wall, const Room& room,
                       bool closed)
    : sketch_(sketch), map_(map), room_(room), closed_(closed) {
  double phase = -std::arg(map.image(wall[0], map.curve_of(wall[0]), wall[0].t0));
  for (const Stretch& stretch : wall) {
    Track track{&stretch, map.curve_of(stretch), {}};
    track.samples.push_back(sample(track, stretch.t0, phase));
    for (const double t : {0.5 * (stretch.t0 + stretch.t1), stretch.t1}) {
      sample_up_to(track, sample(track, t, track.samples.back().phase), 0);
    }
    phase = track.samples.back().phase;
    tracks_.push_back(std::move(track));
  }
}

Sample WallSurvey::sample(const Track& track, double t, double previous_phase) const {
  const Point z = track.stretch->curve.point(t);
  const Point w = map_.image(*track.stretch, track.curve, t);
  double advance = -std::arg(w * std::polar(1.0, previous_phase));
  if (advance < -1e-3) advance += 2 * pi;
  const double gap = room_.gap(z);
  const double cell =
      std::min(sketch_.cell_size(track.stretch->wire, t), 0.1 * map_.map().boundary().diameter());
  return {t, z, previous_phase + std::max(advance, 0.0), gap, gap / cell};
}

double WallSurvey::model_size(const Track& track, const Sample& a, const Sample& b) const {
  return sketch_.cell_size(track.stretch->wire, 0.5 * (a.t + b.t));
}

void WallSurvey::sample_up_to(Track& track, const Sample& end, int depth) const {
  const Sample start = track.samples.back();
  const Sample& tight = start.room < end.room ? start : end;
  const bool at_end = start.t == track.stretch->t0 || end.t == track.stretch->t1;
  // Where there is no room it is enough to have seen so.
  const double gap = tight.room < least_room ? 0.1 * model_size(track, start, end) : tight.gap;
  const double longest = std::min(0.5 * model_size(track, start, end), 0.7 * gap);
  if (depth < 40 &&
      (length(end.z - start.z) > longest || end.phase - start.phase > (at_end ? 0.004 : 0.04))) {
    sample_up_to(track, sample(track, 0.5 * (start.t + end.t), start.phase), depth + 1);
    sample_up_to(track, end, depth + 1);
  } else {
    track.samples.push_back(end);
  }
}

std::vector<double> WallSurvey::sample_angles() const {
  std::vector<double> angles{-tracks_.front().samples.front().phase};
  for (const Track& track : tracks_) {
    for (std::size_t k = 1; k < track.samples.size(); ++k)
      angles.push_back(-track.samples[k].phase);
  }
  std::reverse(angles.begin(), angles.end());
  return angles;
}

double WallSurvey::widest_step() const {
  const double range = tracks_.back().samples.back().phase - tracks_.front().samples.front().phase;
  return std::min(2 * pi / least_cells_around, range / least_cells_at_tip);
}

double WallSurvey::largest_size() const {
  double largest = 0;
  for (const Track& track : tracks_) {
    for (const Sample& sample : track.samples) {
      largest = std::max(largest, model_size(track, sample, sample));
    }
  }
  return largest;
}

double WallSurvey::natural_step() const {
  std::vector<Step> steps;
  double range = 0;
  for (const Track& track : tracks_) {
    for (std::size_t k = 1; k < track.samples.size(); ++k) {
      const Sample &a = track.samples[k - 1], &b = track.samples[k];
      const double width = b.phase - a.phase;
      if (width > 0) steps.push_back({width, width * model_size(track, a, b) / length(b.z - a.z)});
      range += width;
    }
  }
  std::sort(steps.begin(), steps.end(), [](Step a, Step b) { return a.size < b.size; });
  auto step = steps.begin();
  for (double passed = step->width; passed < 0.3 * range;) passed += (++step)->width;
  return std::min(step->size, widest_step());
}

WallSurvey::Counts WallSurvey::wanted_counts(const SpacingRequest& request,
                                             std::vector<bool>& crowded) const {
  std::vector<Point> rim;
  const double largest = largest_size();
  for (const Track& track : tracks_) {
    for (const Sample& sample : track.samples) {
      rim.push_back(std::polar(std::exp(request.level), -sample.phase));
    }
  }
  rim = map_.map().inverse(rim);

  const double widest = std::clamp(8 * request.step, widest_step() / 8, widest_step());
  std::vector<Step> steps;
  auto outer = rim.begin();
  for (std::size_t index = 0; index < tracks_.size(); ++index, ++outer) {
    const Track& track = tracks_[index];
    const std::vector<Sample>& samples = track.samples;
    const double range = samples.back().phase - samples.front().phase;
    const double end_angle = tracks_[(index + 1) % tracks_.size()].stretch->angle;
    for (std::size_t k = 1; k < samples.size(); ++k, ++outer) {
      const Sample &a = samples[k - 1], &b = samples[k];
      const double width = b.phase - a.phase, along_rim = length(outer[1] - outer[0]);
      const double size = std::min(model_size(track, a, b), cell_over_gap * std::min(a.gap, b.gap));
      const double wanted = length(b.z - a.z) / size;
      const double most = along_rim / (least_rim_over_wall * size);
      if (wanted > 1.5 * most) crowded[index] = true;
      const double cells = std::max(std::min(wanted, most), 0.85 * along_rim / largest);
      double step = cells > 0 && width > 0 ? std::min(width / cells, widest) : widest;
      step = std::min(step, std::max(range, 0.1 * step));
      if ((k == 1 && track.stretch->angle > sharp_angle) ||
          (k + 1 == samples.size() && end_angle > sharp_angle)) {
        step = std::min(step, std::max(request.step, widest / 16));
      }
      steps.push_back({width, step});
    }
  }
  limit_growth(steps, closed_);

  Counts counts;
  auto step = steps.begin();
  for (const Track& track : tracks_) {
    std::vector<double>& count = counts.emplace_back(1, 0.0);
    for (; count.size() < track.samples.size(); ++step) {
      count.push_back(count.back() + request.fineness * step->width / step->size);
    }
  }
  return counts;
}

/// Gives both lips the finer of their spacings, and returns for each track its partner or itself.
/// Straight lips stay apart where one is crowded, since their edges lie on each other anyway.
std::vector<std::size_t> WallSurvey::match_lips(Counts& counts,
                                                const std::vector<bool>& crowded) const {
  std::vector<std::size_t> partner(tracks_.size());
  std::map<std::size_t, std::size_t> track_of_curve;
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    partner[k] = k;
    const Stretch& stretch = *tracks_[k].stretch;
    if (!sketch_.wires[stretch.wire].open) continue;
    const std::size_t first = track_of_curve.emplace(tracks_[k].curve, k).first->second;
    if (first == k || (is_straight(stretch.curve) && (crowded[k] || crowded[first]))) continue;
    partner[k] = first;
    partner[first] = k;

    const double sign = stretch.t0 < stretch.t1 ? 1 : -1;
    std::vector<double> t = column(tracks_[k].samples, &Sample::t);
    for (double& value : t) value *= sign;
    const std::vector<Sample>& samples = tracks_[first].samples;
    const std::vector<double> own = counts[first];
    for (std::size_t i = 1; i < own.size(); ++i) {
      const double other = interpolate(t, counts[k], sign * samples[i - 1].t) -
                           interpolate(t, counts[k], sign * samples[i].t);
      counts[first][i] = counts[first][i - 1] + std::max(own[i] - own[i - 1], other);
    }
  }
  return partner;
}

std::vector<double> WallSurvey::node_angles(const SpacingRequest& request) const {
  std::vector<bool> crowded(tracks_.size());
  Counts counts = wanted_counts(request, crowded);
  const std::vector<std::size_t> partner = match_lips(counts, crowded);
  std::vector<double> wanted;
  for (const std::vector<double>& count : counts) wanted.push_back(count.back());
  const std::vector<int> cells = whole_counts(wanted, partner, request);

  std::vector<double> angles;
  if (!closed_) angles.push_back(-tracks_.back().samples.back().phase);
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    const Track& track = tracks_[k];
    angles.push_back(-track.samples.front().phase);
    if (partner[k] < k) continue;
    const std::vector<double> phases = column(track.samples, &Sample::phase);
    for (int node = 1; node < cells[k]; ++node) {
      const double phase = interpolate(counts[k], phases, wanted[k] * node / cells[k]);
      angles.push_back(-phase);
      if (partner[k] == k) continue;
      const Track& other = tracks_[partner[k]];
      const double t = map_.map().boundary_preimage(std::polar(1.0, -phase)).t;
      angles.push_back(-sample(other, t, other.samples.front().phase).phase);
    }
  }
  std::sort(angles.begin(), angles.end());
  return angles;
}

}  // namespace confmap::detail::collar
