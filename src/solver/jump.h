#pragma once

#include <cstddef>
#include <vector>

#include "solver/gmres.h"
#include "solver/layout.h"

namespace confmap::detail {

/// The longest of the arcs from `first` on up to before `end`, going round the loop. Its middle is
/// where a density may jump: the kernel is smooth there, and no zone reaches across.
std::size_t longest_arc(const Contour& contour, std::size_t first, std::size_t end);

/// log(P - x) at every node x, for P the middle of an arc. It is continuous along each loop from
/// the middle of the arc that `cuts` names for that loop.
Density continuous_log(const Layout& layout, std::size_t arc, const std::vector<std::size_t>& cuts);

/// Beside a jump in the density, rounding in the kernel does not cancel. This puts the same
/// rounding into the right-hand side, for a density that rises by `jump` in the middle of an arc.
void match_rounding(const Layout& layout, std::size_t arc, Point jump, Density& rhs);

/// The panel that starts in the middle of an arc.
std::size_t middle_panel(const Layout& layout, std::size_t arc);

}  // namespace confmap::detail
