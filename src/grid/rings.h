#pragma once

#include <confmap/grid.h>

#include <vector>

#include "grid/spacing.h"

namespace confmap::detail {

/// The parts of an O-grid, for callers that choose its spacing themselves. The map is an exterior
/// or an interior one; "level" is |log |w||, the distance from the wall in the canonical region.

/// The level at which the tallest cell on the wall, over these angles, has this height.
double level_of_height(const ConformalMap& map, const std::vector<double>& angles, double height);

/// The valid mesh of options.order between these increasing angles arg w, which include every
/// vertex of the map, and these levels, which increase from 0. Corners get their special cells,
/// three at any wider than 300°, and options.quarter_point is honoured. Lines are added where a
/// cell would be invalid, so read the last ring from the result: it is the boundary part with
/// Role::farfield, and the last row of blocks[0]. Throws AccuracyError if that does not help.
Mesh ring_mesh(const ConformalMap& map, const std::vector<double>& angles,
               const std::vector<double>& levels, const GridOptions& options);

/// The same over a range of angles that does not close. Its sides are the parts with Role::left
/// and Role::right, and the first and last column of blocks[0]; i runs with the mesh on its left,
/// which is against the angles for an exterior map.
Mesh sector_mesh(const ConformalMap& map, const std::vector<double>& angles,
                 const std::vector<double>& levels, const GridOptions& options);

}  // namespace confmap::detail
