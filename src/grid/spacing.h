#pragma once

#include <vector>

#include "grid/ruler.h"

namespace confmap::detail {

/// How much the other cells may grow for the sake of clustering: along a wall, and away from it.
constexpr double slack_along = 1.4;
constexpr double slack_across = 3;

/// The lines through the vertices on a side and on the opposite one. Each of `low` and `high` has
/// its `at` and that mark. Two that are opposite each other to within `tolerance` are joined.
Axis join_opposite(const Axis& low, const Axis& high, double tolerance);

/// The closed axis through the vertices of an exterior, interior or annulus map, from the one with
/// the widest angle on the (inner) wall.
Axis vertex_columns(const ConformalMap& map, const GridChart& chart, int cells);

/// A closed axis that starts at its line `first` instead.
Axis rotated(const Axis& axis, std::size_t first);

/// The height of `y_plus` wall units on a turbulent flat plate.
double wall_unit_height(double y_plus, double reynolds, double plate_length);

/// The height that the options ask of the first cell on this wall, or 0.
double first_height(const GridOptions& options, const WallPath& wall, const Axis& axis);

/// The limit for Ruler at which first cells of this height are still resolved in the chart.
double max_crowding(const ConformalMap& map, double height);

/// The distance from a side at which the tallest cell on it has this height, or the lattice's whole
/// depth if that is too little.
double fit_level(const ConformalMap& map, const Lattice& lattice, int side, double height);

/// The same for a height that the user asked for. Throws InputError if it leaves no room.
double fit_asked_level(const ConformalMap& map, const Lattice& lattice, int side, double height);

/// The same for the length of the longest cell on that side, times `shape`.
double fit_square_level(const ConformalMap& map, const Lattice& lattice, int side,
                        double shape = 1);

/// Divides an axis whose first and last cells are as wide as given, where no fixed line is in the
/// way. A width of 0 leaves that end free.
Axis divide_with_ends(const Ruler& ruler, const Axis& fixed, double first, double last,
                      std::vector<Cap> caps, double slack);

/// cells + 1 values from 0 to `total` whose steps start at `first` and grow by a constant ratio.
std::vector<double> geometric_steps(double first, double total, int cells);

}  // namespace confmap::detail
