#pragma once

#include <vector>

#include "grid/ruler.h"

namespace confmap::detail {

/// Where a wake leaves a body, along a closed axis: at `from` = `to`, or from the base between
/// them.
struct TrailingEdge {
  double from = 0;
  double to = 0;
};

/// `fixed` has the lines through the body's vertices.
TrailingEdge find_trailing_edge(const WallPath& wall, const Axis& fixed);

/// The caps for the options' leading- and trailing-edge spacing.
std::vector<Cap> edge_caps(const WallPath& wall, const Axis& fixed, const GridOptions& options);

}  // namespace confmap::detail
