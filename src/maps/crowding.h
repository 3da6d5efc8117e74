#pragma once

#include <optional>

#include "solver/solution.h"

namespace confmap::detail {

/// A point of a large part of the boundary that a disk map squeezes into an angle under
/// `resolution`, if there is one. The far end of a region L times longer than wide gets an angle of
/// about exp(-πL/2). The map is then right in the sense of the tolerance, but of no use there.
std::optional<Point> find_crowding(const Solution& solution, double resolution);

}  // namespace confmap::detail
