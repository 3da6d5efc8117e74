#pragma once

// Reading back the mesh of the current Gmsh model, and mapping points of its cells.

#include <confmap/map.h>

#include <array>
#include <cstddef>
#include <vector>

#include "gmsh/elements.h"

namespace confmap::detail {

/// Elements of one type.
struct ElementSet {
  ElementKind kind;
  int type = 0;
  std::vector<std::size_t> tags;
  std::vector<std::size_t> nodes;  ///< Indices into ModelMesh::nodes, in Gmsh's order.
};

struct ModelMesh {
  std::vector<std::size_t> node_tags;
  std::vector<std::array<double, 3>> nodes;
  std::vector<ElementSet> elements;
};

/// The elements of these surfaces and the nodes they use; or, given none, all elements and nodes.
ModelMesh read_model_mesh(const std::vector<int>& surfaces = {});

/// Whether some elements are in a physical group and others in none, which Gmsh would not save.
bool is_partly_grouped();

/// The images of points z of cells. A point on a crack has several, and gets the one that is seen
/// from `inside`, a point of its cell.
std::vector<Point> forward_from_cells(const ConformalMap& map, const std::vector<Point>& z,
                                      const std::vector<Point>& inside);

}  // namespace confmap::detail
