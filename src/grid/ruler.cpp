#include "grid/ruler.h"

#include <algorithm>
#include <numeric>
#include <queue>

namespace confmap::detail {
namespace {

// With equal steps, the longest cell on a flat plate is π/2 times the mean. Longer ones are
// starved.
constexpr double starved_length = 1.7;
// A bend of this many radians gets as many cells as the whole wall: 0.1 for each of 256.
constexpr double bend_of_whole_wall = 25;

// Samples the walls of one stretch until no chord is long or meets the next at an angle.
struct Sampler {
  const std::vector<WallPath>& walls;
  double least_width;
  std::vector<double> longest_chords;
  std::vector<double> positions;
  std::vector<std::vector<Point>> points;

  std::vector<Point> evaluate(double at) const {
    std::vector<Point> z;
    z.reserve(walls.size());
    for (const WallPath& wall : walls) z.push_back(wall(at));
    return z;
  }

  void add(double at, const std::vector<Point>& z) {
    positions.push_back(at);
    points.push_back(z);
  }

  void add_up_to(double end, const std::vector<Point>& last) {
    const double start = positions.back();
    const std::vector<Point> middle = evaluate((start + end) / 2);
    bool coarse = false;
    for (std::size_t k = 0; k < walls.size(); ++k) {
      const Point one = middle[k] - points.back()[k];
      const Point other = last[k] - middle[k];
      const double chord = length(one) + length(other);
      coarse = coarse || chord > longest_chords[k] ||
               (chord > 1e-6 * longest_chords[k] &&
                std::abs(cross(one, other)) > 0.05 * dot(one, other));
    }
    if (coarse && end - start > least_width) {
      add_up_to((start + end) / 2, middle);
      add_up_to(end, last);
    } else {
      add((start + end) / 2, middle);
      add(end, last);
    }
  }
};

double rough_length(const WallPath& wall, const Axis& fixed) {
  double sum = 0;
  for (std::size_t k = 0; k + 1 < fixed.size(); ++k) {
    const int chords = fixed.size() < 16 ? 16 : 2;
    Point previous = wall(fixed[k].at);
    for (int c = 1; c <= chords; ++c) {
      const Point next = wall(fixed[k].at + (fixed[k + 1].at - fixed[k].at) * c / chords);
      sum += length(next - previous);
      previous = next;
    }
  }
  return sum;
}

// ∫ dx / size, over a step on which the size is linear.
double cells_in_step(double step, double from, double to) {
  const double change = to / from - 1;
  return step / from * (std::abs(change) < 1e-4 ? 1 - change / 2 : std::log1p(change) / change);
}

}  // namespace

WallPath wall_of(const ConformalMap& map, const Lattice& lattice, int side) {
  const Axis& across = side % 2 == 0 ? lattice.rows : lattice.columns;
  const bool first = side == Lattice::bottom || side == Lattice::left;
  const double level = first ? across.front().at : across.back().at;
  return [map, chart = lattice.chart, side, level](double at) {
    const Point zeta = side % 2 == 0 ? Point(at, level) : Point(level, at);
    return map.boundary().point(map.boundary_preimage(chart.canonical(zeta)));
  };
}

Ruler::Ruler(Axis fixed, bool periodic, const std::vector<WallPath>& walls, int cells,
             double max_crowding)
    : fixed_(std::move(fixed)), periodic_(periodic), cells_(cells) {
  const double span = fixed_.back().at - fixed_.front().at;
  const double steps = std::max(cells, 256);
  Sampler sampler{walls, span / steps / max_crowding, {}, {}, {}};
  for (const WallPath& wall : walls)
    sampler.longest_chords.push_back(2 * rough_length(wall, fixed_) / steps);
  sampler.add(fixed_[0].at, sampler.evaluate(fixed_[0].at));
  fixed_samples_.push_back(0);
  for (std::size_t k = 0; k + 1 < fixed_.size(); ++k) {
    const double width = fixed_[k + 1].at - fixed_[k].at;
    const int count = std::max(2, static_cast<int>(std::ceil(steps * width / span - 0.0137)));
    for (int c = 1; c <= count; ++c) {
      const double at = c == count ? fixed_[k + 1].at : fixed_[k].at + width * c / count;
      sampler.add_up_to(at, sampler.evaluate(at));
    }
    fixed_samples_.push_back(sampler.positions.size() - 1);
  }
  for (const double at : sampler.positions) samples_.push_back({at, 0, 1});
  measure_walls(sampler.points, max_crowding);
}

void Ruler::measure_walls(const std::vector<std::vector<Point>>& points, double max_crowding) {
  const std::size_t n = samples_.size() - 1;
  std::vector<double> shares(n);  // of a wall's length, in each step
  std::vector<double> bends(n + 1);
  for (std::size_t wall = 0; wall < points[0].size(); ++wall) {
    const auto chord = [&](std::size_t k) { return points[k + 1][wall] - points[k][wall]; };
    double total = 0;
    for (std::size_t k = 0; k < n; ++k) total += length(chord(k));
    for (std::size_t k = 0; k < n; ++k) {
      shares[k] = std::max(shares[k], length(chord(k)) / total);
      if (k > 0 && std::min(length(chord(k - 1)), length(chord(k))) > 1e-10 * total) {
        bends[k] = std::max(bends[k], std::abs(std::arg(chord(k) * std::conj(chord(k - 1)))));
      }
    }
  }
  const double span = fixed_.back().at - fixed_.front().at;
  for (std::size_t k = 0; k < n; ++k) {
    const double even = (samples_[k + 1].at - samples_[k].at) / span;
    const double starved = std::min(shares[k] / starved_length / even, max_crowding);
    const double squared = starved * starved;
    samples_[k + 1].measure =
        samples_[k].measure + even * std::sqrt(std::sqrt(1 + squared * squared));
  }
  for (std::size_t k = 1; k < n; ++k) {
    const double step = (samples_[k + 1].measure - samples_[k - 1].measure) / 2;
    samples_[k].size = 1 / std::hypot(1, bends[k] / bend_of_whole_wall / step);
  }
  // A corner's own angle is no bend.
  for (const std::size_t k : fixed_samples_) {
    const std::size_t before = k > 0 ? k - 1 : periodic_ ? n - 1 : 1;
    const std::size_t after = k < n ? k + 1 : periodic_ ? 1 : n - 1;
    samples_[k].size = std::min(samples_[before].size, samples_[after].size);
  }
}

double Ruler::measure_at(double at) const {
  const auto after = std::partition_point(samples_.begin() + 1, samples_.end() - 1,
                                          [&](const Sample& sample) { return sample.at < at; });
  const Sample& before = after[-1];
  return before.measure +
         (at - before.at) / (after->at - before.at) * (after->measure - before.measure);
}

int Ruler::least_cells(std::size_t stretch) const {
  const Line& one = fixed_[stretch];
  const Line& other = fixed_[stretch + 1];
  const bool between_corners = (one.low.is_strong() && other.low.is_strong()) ||
                               (one.high.is_strong() && other.high.is_strong());
  return between_corners ? 2 : 1;
}

// The largest size allowed at each sample: by the caps, and by the cells that short stretches have.
std::vector<double> Ruler::cap_sizes(const std::vector<Cap>& caps) const {
  std::vector<double> sizes(samples_.size(), infinity);
  for (std::size_t k = 0; k + 1 < fixed_.size(); ++k) {
    const std::size_t first = fixed_samples_[k];
    const std::size_t last = fixed_samples_[k + 1];
    const double size = (samples_[last].measure - samples_[first].measure) / least_cells(k);
    for (std::size_t m = first; m <= last; ++m) sizes[m] = std::min(sizes[m], size);
  }
  for (const Cap& cap : caps) {
    const double start = samples_.front().at;
    const double at =
        periodic_ ? cap.at - 2 * pi * std::floor((cap.at - start) / (2 * pi)) : cap.at;
    const auto nearest =
        std::min_element(samples_.begin(), samples_.end(), [&](const Sample& a, const Sample& b) {
          return std::abs(a.at - at) < std::abs(b.at - at);
        });
    double& size = sizes[nearest - samples_.begin()];
    if (nearest != samples_.begin()) {
      size = std::min(size, nearest->measure - measure_at(nearest->at - cap.width));
    }
    if (nearest + 1 != samples_.end()) {
      size = std::min(size, measure_at(nearest->at + cap.width) - nearest->measure);
    }
  }
  return sizes;
}

// Sizes that change by `growth` of themselves over one cell at most. A cell that starts at size σ
// is then σ (exp(growth) - 1) / growth long.
std::vector<double> Ruler::graded_sizes(const std::vector<double>& caps, double scale,
                                        double growth) const {
  const std::size_t n = samples_.size() - 1;
  std::vector<double> sizes(n + 1);
  for (std::size_t k = 0; k <= n; ++k) {
    sizes[k] = std::min(scale * samples_[k].size, caps[k]);
    const double start = caps[k] * growth / std::expm1(growth);
    const bool alone = (k == 0 || caps[k - 1] > caps[k]) && (k == n || caps[k + 1] > caps[k]);
    if (alone) sizes[k] = std::min(sizes[k], start);
  }
  const auto rise = [&](std::size_t k) {
    return growth * (samples_[k + 1].measure - samples_[k].measure);
  };
  for (int lap = 0; lap < (periodic_ ? 2 : 1); ++lap) {
    for (std::size_t k = 0; k < n; ++k) sizes[k + 1] = std::min(sizes[k + 1], sizes[k] + rise(k));
    for (std::size_t k = n; k-- > 0;) sizes[k] = std::min(sizes[k], sizes[k + 1] + rise(k));
    if (periodic_) sizes[0] = sizes[n] = std::min(sizes[0], sizes[n]);
  }
  return sizes;
}

// The number of cells up to each sample.
std::vector<double> Ruler::cell_counts(const std::vector<double>& sizes) const {
  std::vector<double> counts(sizes.size());
  for (std::size_t k = 0; k + 1 < sizes.size(); ++k) {
    const double step = samples_[k + 1].measure - samples_[k].measure;
    counts[k + 1] = counts[k] + cells_in_step(step, sizes[k], sizes[k + 1]);
  }
  return counts;
}

std::vector<double> Ruler::choose_sizes(const std::vector<Cap>& caps, double slack) const {
  const std::vector<double> capped = cap_sizes(caps);
  const auto cells = [&](const std::vector<double>& sizes) { return cell_counts(sizes).back(); };
  std::vector<double> sizes;
  for (const Sample& sample : samples_) sizes.push_back(sample.size);
  double scale = cells(sizes) / cells_;
  const double largest_scale = slack * scale;
  double growth = 0.15;
  while (growth < 2 && cells(graded_sizes(capped, largest_scale, growth)) > cells_) growth *= 1.1;
  for (int step = 0; step < 100; ++step) {
    sizes = graded_sizes(capped, scale, growth);
    const double excess = cells(sizes) / cells_;
    if (excess < 1.001 || scale >= largest_scale) break;
    scale = std::min(largest_scale, scale * excess);
  }
  return sizes;
}

void Ruler::add_lines(std::size_t stretch, int cells, const std::vector<double>& sizes,
                      const std::vector<double>& counts, Axis& axis) const {
  const Line& first = fixed_[stretch];
  const Line& last = fixed_[stretch + 1];
  std::size_t k = fixed_samples_[stretch];
  const double start = counts[k];
  const double share = counts[fixed_samples_[stretch + 1]] - start;
  for (int c = 1; c < cells; ++c) {
    const double count = start + share * c / cells;
    while (counts[k + 1] < count) ++k;
    const double done = (count - counts[k]) / (counts[k + 1] - counts[k]);
    const double rate = std::log(sizes[k + 1] / sizes[k]);
    const double part = std::abs(rate) < 1e-8 ? done : std::expm1(rate * done) / std::expm1(rate);
    const double at = samples_[k].at + part * (samples_[k + 1].at - samples_[k].at);
    const double along = (at - first.at) / (last.at - first.at);
    axis.push_back({at, first.shift + along * (last.shift - first.shift), {}, {}});
  }
  axis.push_back(last);
}

Axis Ruler::divide(const std::vector<Cap>& caps, double slack, int batch) const {
  const std::vector<double> sizes = choose_sizes(caps, slack);
  const std::vector<double> counts = cell_counts(sizes);
  std::vector<double> shares;
  std::vector<int> least;
  for (std::size_t k = 0; k + 1 < fixed_.size(); ++k) {
    shares.push_back((counts[fixed_samples_[k + 1]] - counts[fixed_samples_[k]]) / batch);
    least.push_back((least_cells(k) + batch - 1) / batch);
  }
  const std::vector<int> cells = apportion(shares, least, cells_ / batch);
  Axis axis{fixed_[0]};
  for (std::size_t k = 0; k < cells.size(); ++k)
    add_lines(k, batch * cells[k], sizes, counts, axis);
  return axis;
}

// Webster's method, over groups of equal shares.
std::vector<int> apportion(const std::vector<double>& shares, const std::vector<int>& least,
                           int total) {
  std::vector<std::size_t> order(shares.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::make_pair(least[a], shares[a]) < std::make_pair(least[b], shares[b]);
  });
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (k == 0 || least[order[k]] != least[order[k - 1]] ||
        shares[order[k]] > (1 + 1e-5) * shares[order[k - 1]]) {
      groups.emplace_back();
    }
    groups.back().push_back(order[k]);
  }

  std::vector<int> cells = least;
  long left = total - std::accumulate(least.begin(), least.end(), 0L);
  const bool too_few = left < 0;  // then the long stretches at least keep their shares
  if (too_few) left = std::numeric_limits<long>::max();
  const auto claim = [&](std::size_t g) {
    return shares[groups[g][0]] / (cells[groups[g][0]] + 0.5);
  };
  std::priority_queue<std::pair<double, std::size_t>> queue;
  for (std::size_t g = 0; g < groups.size(); ++g) queue.emplace(claim(g), g);
  std::size_t passed_over = groups.size();
  while (left > 0 && !queue.empty() && !(too_few && queue.top().first < 1)) {
    const std::size_t g = queue.top().second;
    queue.pop();
    if (static_cast<long>(groups[g].size()) > left) {
      if (passed_over == groups.size()) passed_over = g;
    } else if (passed_over == groups.size() || cells[groups[g][0]] < shares[groups[g][0]] + 1) {
      for (const std::size_t k : groups[g]) ++cells[k];
      left -= static_cast<long>(groups[g].size());
      queue.emplace(claim(g), g);
    }
  }
  if (passed_over < groups.size()) {
    std::vector<std::size_t>& group = groups[passed_over];
    std::sort(group.begin(), group.end());
    for (long k = 0; k < left; ++k) ++cells[group[(2 * k + 1) * group.size() / (2 * left)]];
  }
  return cells;
}

}  // namespace confmap::detail
