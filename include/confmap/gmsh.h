#pragma once

// Boundaries, maps and meshes from files and from Gmsh models: confmap::gmsh.
//
// A path names whatever Gmsh opens, or a coordinate file (.dat, .txt, .csv). Reading a .geo file
// runs it, and a script can run any command. Gmsh is initialised for the call if the program has
// not done so; if it has, its models are left as they were. Gmsh has global state, so call these
// from one thread at a time. All throw InputError for a wrong file or option.
//
// A model may lie in any plane. Points are then in that plane's own coordinates.

#include <confmap/coordinates.h>
#include <confmap/grid.h>

#include <array>
#include <optional>
#include <string>

namespace confmap {

enum class GridKind { o, c, block, h, collar };

/// The options of the command line and of the plugin. What is left unset follows from the input.
struct Options {
  Options() { grid.around = grid.radial = grid.order = 0; }

  /// By default `interior` with a centre, corners, or a block or H-grid, and otherwise `exterior`.
  std::optional<Side> side;
  /// Physical groups or curve tags, comma-separated.
  std::string curves;
  /// The point that an interior map takes to 0.
  std::optional<Point> center;
  /// Four point tags, counter-clockwise, for the map onto a rectangle. The points of a coordinate
  /// file count from 1.
  std::optional<std::array<int, 4>> corners;
  CoordinateOptions coordinates;

  MapOptions map;

  /// By default `collar` if a surface has holes, cracks or notches and nothing above chooses a
  /// side; otherwise the grid that suits the map.
  std::optional<GridKind> kind;
  /// Here `around` and `radial` start at 0, which means 256 and 64, or for collars the model's mesh
  /// sizes. So does `order`, which means the model's Mesh.ElementOrder.
  GridOptions grid;

  /// For collars: the embedded curves to open, in the form of `curves`. By default they are the
  /// groups with "crack" in their name.
  std::string cracks;
  double thickness = 0;             ///< Of collars, in model units; 0 follows the model.
  bool all_quadrilaterals = false;  ///< Leave no triangle beside the collars, as deal.II needs.
};

/// The boundary of the region that the options choose.
Boundary read_boundary(const std::string& path, const Options& options = {});

/// The same from the current Gmsh model, which must be synchronised.
Boundary read_boundary(const Options& options = {});

/// The map that `confmap solve` computes. Throws AccuracyError if the tolerance is out of reach.
ConformalMap make_map(const std::string& path, const Options& options = {});
ConformalMap make_map(const Options& options = {});

/// The mesh that `confmap mesh` makes. Throws AccuracyError if no valid one is reached.
Mesh make_mesh(const std::string& path, const Options& options = {});
Mesh make_mesh(const Options& options = {});

/// Writes the mesh at z = 0, in the format that the extension names: .msh, .vtk, .su2, .inp, .unv,
/// .mesh, or .p3d for Plot3D. A failure leaves an existing file whole.
void write_mesh(const Mesh& mesh, const std::string& path);

}  // namespace confmap
