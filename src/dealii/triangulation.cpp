#include <confmap/dealii.h>
#include <confmap/error.h>

#include <deal.II/base/mpi.h>
#include <deal.II/grid/grid_tools.h>

#include <algorithm>
#include <map>
#include <string>
#include <string_view>

#include "dealii/chart.h"
#include "dealii/points.h"
#include "geometry/format.h"
#include "geometry/numbers.h"

namespace confmap {
namespace {

using detail::Chart;
using detail::in_plane;
using detail::moved_to;
using Triangulation = dealii::Triangulation<2>;

/// One edge of a curve that no map covers. Its chart runs from 0 to 1 along the edge.
class ArcManifold : public dealii::ChartManifold<2, 2, 1> {
 public:
  ArcManifold(Curve curve, double first, double last)
      : curve_(std::move(curve)), first_(first), last_(last) {}

  std::unique_ptr<dealii::Manifold<2, 2>> clone() const override {
    return std::make_unique<ArcManifold>(curve_, first_, last_);
  }

  dealii::Point<1> pull_back(const dealii::Point<2>& point) const override {
    return dealii::Point<1>(
        detail::parameter_abreast([this](double s) { return at(s); }, in_plane(point)));
  }

  dealii::Point<2> push_forward(const dealii::Point<1>& s) const override {
    return moved_to(at(s[0]));
  }

  dealii::DerivativeForm<1, 1, 2> push_forward_gradient(const dealii::Point<1>& s) const override {
    const Point tangent = (last_ - first_) * curve_.derivative(parameter(s[0]));
    dealii::DerivativeForm<1, 1, 2> gradient;
    gradient[0][0] = tangent.real();
    gradient[1][0] = tangent.imag();
    return gradient;
  }

  bool is_straight() const {
    const Point chord = at(1) - at(0);
    const auto is_on_chord = [&](double s) {
      return std::abs(detail::cross(chord, at(s) - at(0))) <= 1e-13 * std::norm(chord);
    };
    return is_on_chord(0.2) && is_on_chord(0.5) && is_on_chord(0.8);
  }

 private:
  double parameter(double s) const { return (1 - s) * first_ + s * last_; }
  Point at(double s) const { return curve_.point(parameter(s)); }

  Curve curve_;
  double first_;
  double last_;
};

/// Hands out manifold ids: one for each chart, and then one for each edge with its own manifold.
class Manifolds {
 public:
  Manifolds(Triangulation& triangulation, const std::vector<ConformalMap>& maps)
      : triangulation_(triangulation) {
    for (const ConformalMap& map : maps) {
      charts_.push_back(std::make_shared<Chart>(map));
      add(ConformalManifold(charts_.back(), std::nullopt));
    }
  }

  Chart& chart(std::size_t map) { return *charts_[map]; }

  dealii::types::manifold_id add(const dealii::Manifold<2, 2>& manifold) {
    triangulation_.set_manifold(next_id_, manifold);
    return next_id_++;
  }

  // Both ends of an edge on a crack lie on both lips, and deal.II shows a manifold nothing else.
  // So the edge gets a manifold that is anchored at its middle, on the lip of its cell.
  void anchor_lips(const Triangulation::cell_iterator& cell) {
    const std::shared_ptr<Chart>& chart = charts_[cell->manifold_id()];
    std::array<Point, 4> z;
    std::array<Point, 4> c;
    for (const unsigned int k : cell->vertex_indices()) z[k] = in_plane(cell->vertex(k));
    chart->pull_back(z.data(), z.size(), std::nullopt, c.data());
    for (const unsigned int face : cell->face_indices()) {
      const unsigned int a = dealii::GeometryInfo<2>::face_to_cell_vertices(face, 0);
      const unsigned int b = dealii::GeometryInfo<2>::face_to_cell_vertices(face, 1);
      if (!cell->at_boundary(face)) continue;
      if (chart->images(z[a]).size() == 1 && chart->images(z[b]).size() == 1) continue;
      const ConformalManifold lip(chart, chart->between(c[a], c[b], 0.5));
      cell->face(face)->set_manifold_id(add(lip));
    }
  }

 private:
  Triangulation& triangulation_;
  std::vector<std::shared_ptr<Chart>> charts_;
  dealii::types::manifold_id next_id_ = 0;
};

unsigned int first_group(const CurveLabel& label) {
  return label.groups.empty() ? 0 : label.groups.front().tag;
}

// The corners of a quadrilateral, in deal.II's order.
std::array<std::size_t, 4> corners(const Mesh& mesh, std::size_t quad) {
  const std::size_t p = mesh.order;
  const std::size_t* nodes = &mesh.quads.nodes[quad * nodes_per_quad(mesh.order)];
  return {nodes[0], nodes[p], nodes[p * (p + 1)], nodes[p * (p + 2)]};
}

// Ranks that disagree about the coarse mesh would go on to deadlock or to solve nonsense. The
// nodes are values of the maps, so they stand witness for those too.
void require_same_on_all_ranks(const Mesh& mesh, const MPI_Comm& communicator) {
  const std::string_view bytes(reinterpret_cast<const char*>(mesh.nodes.data()),
                               mesh.nodes.size() * sizeof(Point));
  const auto hash = static_cast<unsigned int>(std::hash<std::string_view>()(bytes));
  if (dealii::Utilities::MPI::min(hash, communicator) !=
      dealii::Utilities::MPI::max(hash, communicator)) {
    throw InputError(
        "the mesh differs from one MPI rank to the next; every rank must make it from the same "
        "input and options, on processors with the same vector instructions");
  }
}

void require_quadrilaterals(const Mesh& mesh) {
  if (mesh.triangles.size() != 0) {
    throw InputError("the mesh has " + std::to_string(mesh.triangles.size()) +
                     " triangles, the first at " +
                     detail::format(mesh.nodes[mesh.triangles.nodes.front()]) +
                     ", but a curved deal.II triangulation needs quadrilaterals only");
  }
  if (mesh.quads.size() == 0) throw InputError("the mesh has no cells");
}

// Creates the coarse cells, and returns the mesh's node for each vertex.
std::vector<std::size_t> create_cells(Triangulation& triangulation, const Mesh& mesh) {
  std::vector<unsigned int> vertex_of(mesh.nodes.size(), dealii::numbers::invalid_unsigned_int);
  std::vector<std::size_t> node_of;
  std::vector<dealii::Point<2>> vertices;
  std::vector<dealii::CellData<2>> cells(mesh.quads.size());
  for (std::size_t quad = 0; quad < cells.size(); ++quad) {
    std::size_t corner = 0;
    for (const std::size_t node : corners(mesh, quad)) {
      if (vertex_of[node] == dealii::numbers::invalid_unsigned_int) {
        vertex_of[node] = vertices.size();
        node_of.push_back(node);
        vertices.push_back(moved_to(mesh.nodes[node]));
      }
      cells[quad].vertices[corner++] = vertex_of[node];
    }
    if (!mesh.surfaces.empty()) {
      cells[quad].material_id = first_group(mesh.surfaces[mesh.quads.surfaces[quad]]);
    }
  }
  dealii::GridTools::consistently_order_cells(cells);
  triangulation.create_triangulation(vertices, cells, dealii::SubCellData());
  return node_of;
}

void follow_maps(Triangulation& triangulation, const Mesh& mesh, Manifolds& manifolds) {
  for (const auto& cell : triangulation.cell_iterators()) {
    const int map = mesh.quads.maps[cell->index()];
    if (map == Cells::no_map) continue;
    cell->set_all_manifold_ids(map);
    Chart& chart = manifolds.chart(map);
    for (const std::size_t node : corners(mesh, cell->index())) {
      chart.remember(mesh.nodes[node], chart.from_canonical(mesh.canonical[node]));
    }
  }
  for (const auto& cell : triangulation.cell_iterators()) {
    const bool is_mapped = mesh.quads.maps[cell->index()] != Cells::no_map;
    if (is_mapped && cell->at_boundary()) manifolds.anchor_lips(cell);
  }
}

void follow_curves(Triangulation& triangulation, const Mesh& mesh,
                   const std::vector<std::size_t>& node_of, Manifolds& manifolds) {
  std::map<std::pair<std::size_t, std::size_t>, Triangulation::face_iterator> faces;
  for (const auto& face : triangulation.active_face_iterators()) {
    faces.emplace(std::minmax(node_of[face->vertex_index(0)], node_of[face->vertex_index(1)]),
                  face);
  }
  const std::size_t p = mesh.order;
  for (const BoundaryPart& part : mesh.boundary) {
    for (std::size_t k = 0; k < part.nodes.size(); k += p + 1) {
      const auto& face = faces.at(std::minmax(part.nodes[k], part.nodes[k + p]));
      if (face->at_boundary()) face->set_boundary_id(first_group(part.label));
      if (!part.curve || face->manifold_id() != dealii::numbers::flat_manifold_id) continue;
      const ArcManifold arc(mesh.curves[*part.curve], part.parameters[k], part.parameters[k + p]);
      if (!arc.is_straight()) face->set_manifold_id(manifolds.add(arc));
    }
  }
}

}  // namespace

void create_triangulation(Triangulation& triangulation, const Mesh& mesh) {
  require_same_on_all_ranks(mesh, triangulation.get_communicator());
  require_quadrilaterals(mesh);
  if (triangulation.n_levels() != 0) {
    throw InputError("the triangulation already has cells; clear() it first");
  }
  const std::vector<std::size_t> node_of = create_cells(triangulation, mesh);
  Manifolds manifolds(triangulation, mesh.maps);
  follow_maps(triangulation, mesh, manifolds);
  follow_curves(triangulation, mesh, node_of, manifolds);
}

void attach_manifolds(Triangulation& triangulation, const ConformalMap& map) {
  Manifolds manifolds(triangulation, {map});
  for (const auto& cell : triangulation.cell_iterators()) cell->set_all_manifold_ids(0);
  // Parents too, because coarsening brings them back.
  for (const auto& cell : triangulation.cell_iterators()) {
    if (cell->at_boundary()) manifolds.anchor_lips(cell);
  }
}

}  // namespace confmap
