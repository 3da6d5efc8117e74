#pragma once

#include <cstddef>
#include <vector>

namespace confmap::detail {

enum class Shape { line, triangle, quadrilateral };

/// How Gmsh names a complete Lagrange element and numbers its nodes.
struct ElementLayout {
  int type = 0;
  /// Gmsh's node k is node rows[k] in the row-by-row order of confmap::Cells.
  std::vector<std::size_t> rows;
};

/// Gmsh must be initialised.
ElementLayout element_layout(Shape shape, int order);

struct ElementKind {
  int dimension = 0;
  int order = 0;
  int nodes = 0;
  int corners = 0;                ///< They come first among the nodes.
  std::vector<double> reference;  ///< `dimension` coordinates for each node.
};

ElementKind element_kind(int type);

}  // namespace confmap::detail
