#pragma once

#include <set>
#include <vector>

#include "gmsh/collar/fill.h"

namespace confmap::detail::collar {

struct Assembly {
  Mesh mesh;
  std::set<std::size_t> invalid;  ///< Cells of the fill. Those of the layers are valid already.
};

/// One mesh of this order from the layers and the cells between them, with its cracks open. Spans
/// follow their wires, but for those named in `chords`.
Assembly assemble(const Sketch& sketch, const std::vector<Layer>& layers, const Outlines& outlines,
                  const Fill& fill, int order, const std::set<NodePair>& chords);

/// An edge of a mesh that lies on a wire, with a cell of this surface on its left.
struct WireEdge {
  std::size_t wire = 0;
  std::size_t surface = 0;
  std::vector<std::size_t> nodes;
  std::vector<double> parameters;
};

/// Gives the mesh its curves, its boundary parts and the points at their ends.
void label_boundary(const Sketch& sketch, std::vector<WireEdge> edges, Mesh& mesh);

}  // namespace confmap::detail::collar
