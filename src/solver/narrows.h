#pragma once

#include <vector>

#include "geometry/locator.h"
#include "solver/contour.h"

namespace confmap::detail {

/// Opens what is left thin once the tips are open: a crack or thin bar that joins two holes, or a
/// hole and the outer boundary. `locator` is that of the contour's region.
void open_necks(Contour& contour, const Locator& locator);

/// Finds the stretches that lie so deep in a narrow inlet of the region that the map is constant on
/// them to `target`. It falls off along an inlet as exp(-π ∫ ds / width). No pocket holds one of
/// the `open` places, of which each loop needs one.
std::vector<Pocket> find_pockets(const Contour& contour, const Locator& locator,
                                 const std::vector<Place>& open, double target);

/// The place of a foot on the contour's region.
Place place_of(const Contour& contour, const Foot& foot);

}  // namespace confmap::detail
