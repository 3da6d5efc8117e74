#pragma once

// The polygons that Gmsh fills: the rims of the layers, and the curves that no layer covers.

#include <array>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "gmsh/collar/layer.h"

namespace confmap::detail::collar {

/// Two nodes, the lower first.
using NodePair = std::pair<std::size_t, std::size_t>;

inline NodePair unordered(std::size_t a, std::size_t b) { return {std::min(a, b), std::max(a, b)}; }

/// An edge of the final mesh that lies on a wire, on a layer, or on both.
struct Span {
  std::size_t from = 0;
  std::size_t wire = no_wire;
  double t0 = 0;     ///< The wire's parameter at `from`,
  double t1 = 0;     ///< at the other end,
  double split = 0;  ///< and where to add a station if the span proves too long.
  std::size_t layer = 0;
  std::vector<std::size_t> seam;  ///< That layer's nodes along it; empty if it lies on none.
};

/// What Gmsh is given for one surface.
struct Polygon {
  std::vector<NodePair> border;
  std::vector<NodePair> embedded;
  std::vector<std::size_t> pins;  ///< The nodes of Surface::pins.
  bool as_gmsh = true;            ///< Whether this is just what Gmsh makes of the surface's curves.
  std::optional<Point> tangle;    ///< Where two of its edges cross, if they do.
};

struct Outlines {
  std::vector<Point> nodes;  ///< The sketch's nodes come first. Cracks are still shut.
  std::map<NodePair, Span> spans;
  /// In a subdivided sketch each edge of a polygon is two spans, with this node between them.
  std::map<NodePair, std::size_t> middles;
  std::vector<Polygon> polygons;
};

/// For each wire, the increasing parameters of its nodes.
using Stations = std::vector<std::vector<double>>;

void add_station(std::vector<double>& stations, double t);

/// Adds stations where a layer ends on a wire or comes close to it, and where chords would cross.
Outlines make_outlines(const Sketch& sketch, const std::vector<Layer>& layers, Stations stations);

}  // namespace confmap::detail::collar
