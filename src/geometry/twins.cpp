#include <algorithm>
#include <map>
#include <utility>

#include "geometry/box_tree.h"
#include "geometry/network.h"

namespace confmap::detail {
namespace {

/// `other` as the twin of `strand`, if `strand` lies on it. They have the same end nodes.
std::optional<Twin> as_twin(const Network& network, const Strand& strand, const Strand& other) {
  const std::vector<Piece>& own = network.pieces(strand);
  const std::vector<Piece>& theirs = network.pieces(other);
  const double tolerance = 4 * same_point_distance(network.box);
  std::vector<Box> boxes;
  for (std::size_t k = other.begin; k < other.end; ++k) boxes.push_back(theirs[k].segment.bounds());
  const BoxTree tree(boxes);
  const auto parameter_at = [&](Point z) {
    std::optional<double> t;
    double radius = tolerance;
    tree.near(z, radius, [&](std::size_t k) {
      const Piece& piece = theirs[other.begin + k];
      const double s = piece.segment.nearest(z);
      const double distance = length(piece.segment.at(s).value - z);
      if (distance <= radius) {
        t = piece.parameter(s);
        radius = distance;
      }
      return radius;
    });
    return t;
  };

  Twin twin{other.curve, {}};
  bool same_direction = true;
  for (std::size_t k = strand.begin; k < strand.end; ++k) {
    const Segment& segment = own[k].segment;
    const std::optional<double> start = parameter_at(segment.start());
    const std::optional<double> early = parameter_at(segment.at(0.3).value);
    const std::optional<double> late = parameter_at(segment.at(0.6).value);
    if (!start || !early || !late) return std::nullopt;
    twin.parameters.push_back(*start);
    same_direction = *early < *late;
  }
  const double first = theirs[other.begin].t0, last = theirs[other.end - 1].t1;
  twin.parameters.front() = same_direction ? first : last;
  twin.parameters.push_back(same_direction ? last : first);
  return twin;
}

}  // namespace

void pair_twins(Network& network) {
  std::vector<Strand> kept;
  std::multimap<std::pair<std::size_t, std::size_t>, std::size_t> by_ends;
  for (const Strand& strand : network.strands) {
    const std::pair<std::size_t, std::size_t> ends = std::minmax(strand.from, strand.to);
    auto [candidate, last] = by_ends.equal_range(ends);
    for (; candidate != last; ++candidate) {
      Strand& first = kept[candidate->second];
      if (as_twin(network, strand, first)) first.twin = as_twin(network, first, strand);
      if (first.twin) break;
    }
    if (candidate != last) {
      by_ends.erase(candidate);
    } else {
      by_ends.emplace(ends, kept.size());
      kept.push_back(strand);
    }
  }
  network.strands = std::move(kept);
}

}  // namespace confmap::detail
