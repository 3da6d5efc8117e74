#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gmsh/collar/collar.h"
#include "gmsh/collar/spacing.h"

namespace confmap::detail::collar {

/// A collar around a hole or a crack, or a patch at a tip.
struct Layer {
  std::size_t surface = 0;
  std::string name;
  Wall wall;  ///< What it covers.
  bool closed = false;
  Mesh mesh;
  std::vector<std::size_t> wires;  ///< The wire of each of mesh.curves that is a wall.
  std::vector<std::string> notes;
};

/// Makes the layers of one surface. Both functions throw NoRoom if the feature cannot have one.
class LayerMaker {
 public:
  LayerMaker(const Sketch& sketch, std::size_t surface, const CollarOptions& options)
      : sketch_(sketch), surface_(surface), options_(options), obstacles_(sketch, surface) {}

  /// One layer all the way around, or one for each part of the wall that has room. `fineness`
  /// multiplies the number of cells along the wall.
  std::vector<Layer> collar(const Feature& feature, double fineness) const;
  Layer patch(const Tip& tip, double fineness) const;

 private:
  double first_height(const ConformalMap& map) const;
  double square_step(const WallSurvey& survey) const;
  double wanted_level(const ConformalMap& map, const WallSurvey& survey) const;
  double fitted_level(Layer& layer, const ConformalMap& map, const WallSurvey& survey,
                      const Room& room) const;
  std::vector<double> levels(Layer& layer, const ConformalMap& map,
                             const std::vector<double>& angles, double level, double step,
                             double size) const;
  void mesh(Layer& layer, const WallMap& map, const WallSurvey& survey, double level,
            double fineness) const;

  const Sketch& sketch_;
  std::size_t surface_;
  const CollarOptions& options_;
  Obstacles obstacles_;
};

/// The edges of a layer that the rest of the mesh joins, in order and with the layer on their
/// left. Each has order + 1 nodes. Those of a patch run from the wall to the wall.
std::vector<std::vector<std::size_t>> rim_edges(const Layer& layer);

}  // namespace confmap::detail::collar
