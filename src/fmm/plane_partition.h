#pragma once

#include <array>
#include <memory>
#include <vector>

#include "fmm/source_tree.h"

namespace confmap::detail {

/// A quadtree over the plane around some sources. In each of its leaves their sums cost a local
/// expansion, a few multipole expansions and a few short runs. Refers to the source tree.
class PlanePartition {
 public:
  explicit PlanePartition(const SourceTree& tree);

  Neighborhood around(Point z) const;

 private:
  /// Its half side is a power of 2, and its centre a multiple of a quarter of that: both are exact.
  struct Square {
    Point center;
    double half = 0;
  };

  struct Leaf {
    std::vector<Run> runs;
    std::vector<Field> fields;
    std::vector<TermBlock> local;
  };

  struct Cell {
    std::unique_ptr<std::array<Cell, 4>> quarters;
    std::unique_ptr<Leaf> leaf;
  };

  class Builder;

  Square square_;
  Cell root_;
  Leaf outside_;
};

}  // namespace confmap::detail
