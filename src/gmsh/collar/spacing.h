#pragma once

// Where the grid lines of a layer leave its wall.

#include <confmap/map.h>

#include <vector>

#include "gmsh/collar/room.h"

namespace confmap::detail::collar {

/// The exterior map of a hole or crack, or of the end of a notch closed by a chord.
class WallMap {
 public:
  WallMap(const Sketch& sketch, const Wall& body, const MapOptions& options);

  const ConformalMap& map() const { return map_; }

  /// For each curve of the map's boundary but the chord, its wire.
  std::vector<std::size_t> wires() const;

  /// The index among those of the curve that holds a stretch of the body.
  std::size_t curve_of(const Stretch& stretch) const;

  /// w at a parameter of that stretch.
  Point image(const Stretch& stretch, std::size_t curve, double t) const;

 private:
  Wall curves_;
  ConformalMap map_;
};

struct SpacingRequest {
  double level = 0;     ///< log |w| on the rim.
  double step = 0;      ///< The height in log |w| of the outer rows, which corner cells match.
  int cells = 0;        ///< If not 0, the number along the wall.
  double fineness = 1;  ///< Multiplies that number otherwise.
  int multiple = 2;     ///< Of which the number is one, so that Gmsh can pair all its triangles.
  bool even_stretches = false;
};

/// Where a wall has less room than this, in cells, it gets no layer.
constexpr double least_room = 0.04;

/// A wall, sampled finely enough to follow the model's sizes, the gaps and the map.
class WallSurvey {
 public:
  WallSurvey(const Sketch& sketch, const WallMap& map, const Wall& wall, const Room& room,
             bool closed);

  /// The parts of a closed wall on which a layer can lie, and why it cannot on the others.
  struct Openings {
    std::vector<Wall> walls;
    std::vector<std::string> reasons;  ///< None if the whole wall is open, and then no walls.
  };
  Openings openings() const;

  /// arg w at the samples, increasing.
  std::vector<double> sample_angles() const;

  /// The step in arg w that gives cells of the model's size along much of the wall.
  double natural_step() const;

  /// The largest of the model's sizes along the wall.
  double largest_size() const;

  /// arg w at the wall nodes, increasing. The two lips of a crack get nodes in the same places.
  std::vector<double> node_angles(const SpacingRequest& request) const;

  /// `phase` is -arg w, which increases along the wall.
  struct Sample {
    double t = 0;
    Point z;
    double phase = 0;
    double gap = 0;
    double room = 0;  ///< The gap in cells, of the size that the model or the body's own size sets.
  };

  /// The samples of one stretch.
  struct Track {
    const Stretch* stretch = nullptr;
    std::size_t curve = 0;
    std::vector<Sample> samples;
  };

 private:
  /// For each track and sample, the number of cells up to there, which is not a whole number.
  using Counts = std::vector<std::vector<double>>;

  Sample sample(const Track& track, double t, double previous_phase) const;
  void sample_up_to(Track& track, const Sample& end, int depth) const;
  double model_size(const Track& track, const Sample& a, const Sample& b) const;
  double widest_step() const;
  Counts wanted_counts(const SpacingRequest& request, std::vector<bool>& crowded) const;
  std::vector<std::size_t> match_lips(Counts& counts, const std::vector<bool>& crowded) const;

  const Sketch& sketch_;
  const WallMap& map_;
  const Room& room_;
  bool closed_;
  std::vector<Track> tracks_;
};

}  // namespace confmap::detail::collar
