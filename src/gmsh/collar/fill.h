#pragma once

// Gmsh's part of a collar mesh.

#include <map>
#include <string>
#include <vector>

#include "gmsh/collar/borrowed_model.h"
#include "gmsh/collar/outline.h"

namespace confmap::detail::collar {

/// A first-order triangle or quadrilateral.
struct FillCell {
  std::vector<std::size_t> corners;  ///< Counter-clockwise.
  std::size_t surface = 0;

  /// The edge that leaves corner k.
  NodePair edge(std::size_t k) const {
    return unordered(corners[k], corners[(k + 1) % corners.size()]);
  }
};

struct Fill {
  std::vector<Point> nodes;  ///< Those of the outlines come first.
  std::vector<FillCell> cells;
  std::map<std::size_t, std::string> failures;  ///< The surfaces that have no cells, and why.
};

/// Gives the wires the stations of Gmsh's own mesh of the model's curves.
void read_stations(const BorrowedModel& model, Sketch& sketch);

Fill fill_outlines(const BorrowedModel& model, const Sketch& sketch, const Outlines& outlines);

}  // namespace confmap::detail::collar
