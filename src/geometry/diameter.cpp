#include <algorithm>
#include <array>
#include <utility>

#include "geometry/network.h"

namespace confmap::detail {
namespace {

struct Sample {
  Point z;
  const Segment* segment = nullptr;
  double s = 0;
};

/// Counter-clockwise, by Andrew's monotone chain.
std::vector<Sample> convex_hull(std::vector<Sample> samples) {
  std::sort(samples.begin(), samples.end(), [](const Sample& a, const Sample& b) {
    return std::pair(a.z.real(), a.z.imag()) < std::pair(b.z.real(), b.z.imag());
  });
  std::vector<Sample> hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t base = hull.size();
    for (const Sample& next : samples) {
      while (hull.size() >= base + 2 &&
             cross(hull.back().z - hull[hull.size() - 2].z, next.z - hull.back().z) <= 0) {
        hull.pop_back();
      }
      hull.push_back(next);
    }
    hull.pop_back();
    std::reverse(samples.begin(), samples.end());
  }
  return hull;
}

/// By rotating calipers.
std::array<Sample, 2> farthest_pair(const std::vector<Sample>& hull) {
  const std::size_t n = hull.size();
  const auto at = [&](std::size_t k) { return hull[k % n].z; };
  std::array<Sample, 2> best{hull.front(), hull.back()};
  const auto consider = [&](std::size_t i, std::size_t j) {
    if (length(at(i) - at(j)) > length(best[0].z - best[1].z)) best = {hull[i % n], hull[j % n]};
  };
  for (std::size_t i = 0, j = 1; i < n; ++i) {
    j = std::max(j, i + 1);
    for (;; ++j) {
      consider(i, j);
      consider(i + 1, j);
      if (j >= i + n || cross(at(i + 1) - at(i), at(j + 1) - at(j)) <= 0) break;
    }
  }
  return best;
}

}  // namespace

double diameter(const Network& network) {
  constexpr int intervals = 8;
  std::vector<Sample> samples;
  for (const Strand& strand : network.strands) {
    for (std::size_t k = strand.begin; k < strand.end; ++k) {
      const Segment& segment = network.pieces(strand)[k].segment;
      samples.push_back({segment.start(), &segment, 0});
      samples.push_back({segment.end(), &segment, 1});
      const double bulge = segment.acceleration_bound() / 8;
      for (int j = 1; j < intervals && bulge > 1e-5 * network.box.diagonal(); ++j) {
        const double s = static_cast<double>(j) / intervals;
        samples.push_back({segment.at(s).value, &segment, s});
      }
    }
  }
  // Slide the best two samples along their segments while that parts them.
  std::array<Sample, 2> ends = farthest_pair(convex_hull(std::move(samples)));
  double best = length(ends[0].z - ends[1].z);
  for (double step = 1.0 / intervals; step > 1e-9;) {
    const double before = best;
    for (std::size_t move = 0; move < 4; ++move) {
      Sample& end = ends[move / 2];
      const double s = std::clamp(end.s + (move % 2 == 0 ? step : -step), 0.0, 1.0);
      const Point z = end.segment->at(s).value;
      const double distance = length(z - ends[1 - move / 2].z);
      if (distance <= best) continue;
      best = distance;
      end = {z, end.segment, s};
    }
    if (best <= before * (1 + 0.01 * step * step)) step /= 2;
  }
  return best;
}

}  // namespace confmap::detail
