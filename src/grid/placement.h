#pragma once

#include <confmap/grid.h>

#include "grid/skeleton.h"

namespace confmap::detail {

/// The mesh of a skeleton, valid or not: its cell k is the skeleton's, and so is its node k.
Mesh place_nodes(const ConformalMap& map, const Lattice& lattice, const Skeleton& skeleton,
                 const GridOptions& options);

/// A stretch of one curve, with the mesh on its left.
struct WallEdge {
  std::size_t curve = 0;
  std::vector<double> parameters;  ///< At its nodes.
};

/// Sorts the edges of a skeleton's border into the parts of the mesh's boundary. Both lists have an
/// entry for each of them; one that is not on a wall has no parameters.
std::vector<BoundaryPart> boundary_parts(const Boundary& boundary, const Lattice& lattice,
                                         const Skeleton& skeleton,
                                         const std::vector<WallEdge>& walls,
                                         const std::vector<std::vector<std::size_t>>& nodes);

}  // namespace confmap::detail
