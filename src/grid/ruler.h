#pragma once

#include <functional>
#include <vector>

#include "grid/lattice.h"

namespace confmap::detail {

/// The wall's point at a position along an axis.
using WallPath = std::function<Point(double)>;

WallPath wall_of(const ConformalMap& map, const Lattice& lattice, int side);

/// The cells beside the position `at` may be this wide at most.
struct Cap {
  double at = 0;
  double width = 0;
};

/// Spaces the lines of an axis. Equal steps in the chart suit convex walls, and crowd towards
/// convex corners by themselves; the ruler departs from them where a wall is concave or bends
/// sharply. It treats both directions alike, so a symmetric wall gets symmetric lines.
class Ruler {
 public:
  /// `fixed` are the lines that must be there, the two ends among them. No stretch of the chart
  /// gets more than `max_crowding` times its even share for the sake of its length.
  Ruler(Axis fixed, bool periodic, const std::vector<WallPath>& walls, int cells,
        double max_crowding);

  /// An axis of that many cells, or more if the fixed lines need them. To meet the caps, the other
  /// cells grow by `slack` at most, and then the grading steepens. The cells between two fixed
  /// lines come in batches of this size.
  Axis divide(const std::vector<Cap>& caps, double slack, int batch = 1) const;

 private:
  // The wall is sampled at `at`. `measure` is the coordinate, about 1 in all, in which steps would
  // be equal if nothing bent, and `size` is the relative step that bends call for.
  struct Sample {
    double at = 0;
    double measure = 0;
    double size = 1;
  };

  void measure_walls(const std::vector<std::vector<Point>>& points, double max_crowding);
  double measure_at(double at) const;
  std::vector<double> cap_sizes(const std::vector<Cap>& caps) const;
  std::vector<double> graded_sizes(const std::vector<double>& caps, double scale,
                                   double growth) const;
  std::vector<double> cell_counts(const std::vector<double>& sizes) const;
  std::vector<double> choose_sizes(const std::vector<Cap>& caps, double slack) const;
  int least_cells(std::size_t stretch) const;
  void add_lines(std::size_t stretch, int cells, const std::vector<double>& sizes,
                 const std::vector<double>& counts, Axis& axis) const;

  Axis fixed_;
  bool periodic_;
  int cells_;
  std::vector<Sample> samples_;
  std::vector<std::size_t> fixed_samples_;
};

/// Whole numbers near the shares, each no less than its `least`, that add up to `total` if they
/// can. Equal shares get equal numbers wherever the total allows.
std::vector<int> apportion(const std::vector<double>& shares, const std::vector<int>& least,
                           int total);

}  // namespace confmap::detail
