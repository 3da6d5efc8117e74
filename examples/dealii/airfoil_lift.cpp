// Potential flow with circulation around an airfoil; see docs/tutorials/airfoil-lift.md.
//
// The stream function is harmonic, zero on the wall, and that of a unit stream plus a constant far
// away. The constant sets the circulation, and the Kutta condition sets the constant.

#include <confmap/coordinates.h>
#include <confmap/grid.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include "tutorial.h"

namespace {

using namespace dealii;
using namespace tutorial;

// The Kármán-Trefftz airfoil is the image of a circle through ζ = 1 under
// (z - n) / (z + n) = ((ζ - 1) / (ζ + 1))^n. Its trailing edge has the angle (2 - n) π, here 15°.
constexpr Complex circle_center{-0.08, 0.08};

Complex karman_trefftz(double t) {
  const double n = 2 - 15.0 / 180;
  const Complex zeta = circle_center + (1.0 - circle_center) * std::polar(1.0, t);
  const Complex power = std::pow((zeta - 1.0) / (zeta + 1.0), n);
  return n * (1.0 + power) / (1.0 - power);
}

// The circulation that puts a stagnation point at `edge` on a circle about 0 (Kutta-Joukowski).
double circulation_of_circle(Complex edge, double attack) {
  return 4 * pi * std::abs(edge) * std::sin(attack - std::arg(edge));
}

// The corner of a sharp trailing edge, or the two corners of a blunt one.
std::vector<confmap::Vertex> trailing_edge(const confmap::ConformalMap& map) {
  const double rear = map.inverse(1.0).real() - 0.05 * map.boundary().diameter();
  std::vector<confmap::Vertex> corners;
  for (const confmap::Vertex& vertex : map.vertices()) {
    if (vertex.angle > 1.1 * pi && vertex.z.real() > rear) corners.push_back(vertex);
  }
  if (corners.empty()) throw std::invalid_argument("the airfoil has no corner at its right end");
  return corners;
}

class Flow {
 public:
  Flow(const confmap::Mesh& mesh, int degree)
      : wall_(boundary_id(mesh, confmap::Role::wall)),
        far_field_(boundary_id(mesh, confmap::Role::farfield)),
        corners_(trailing_edge(mesh.maps.front())),
        element_(degree),
        mapping_(degree + 1),  // The map is singular at corners, where the solution is not.
        dofs_(triangulation_) {
    confmap::create_triangulation(triangulation_, mesh);
  }

  // The flow at the trailing edge decides the lift.
  void refine() { refine_towards(corners_, triangulation_); }

  // Returns the clockwise circulation.
  double solve(double attack) {
    assemble();
    stream_ = harmonic(
        [&](const Point<2>& p) { return (to_complex(p) * std::polar(1.0, -attack)).imag(); });
    const Vector<double> vortex = harmonic([](const Point<2>&) { return 1.0; });

    // At a wall node the residual is a weighted mean of the velocity along the wall. The Kutta
    // condition makes it vanish at the trailing edge; on a blunt one, between its two corners.
    const Vector<double> stream_flux = flux(stream_);
    const Vector<double> vortex_flux = flux(vortex);
    for (const types::global_dof_index dof : trailing_edge_dofs()) {
      stream_.add(-stream_flux[dof] / vortex_flux[dof] / corners_.size(), vortex);
    }

    const Vector<double> total = flux(stream_);
    double circulation = 0;
    for (const auto dof : DoFTools::extract_boundary_dofs(dofs_, ComponentMask(), {wall_})) {
      circulation -= total[dof];
    }
    return circulation;
  }

  unsigned int cells() const { return triangulation_.n_active_cells(); }
  unsigned int unknowns() const { return dofs_.n_dofs(); }

  void write(const std::string& path) const {
    DataOut<2> out;
    out.add_data_vector(dofs_, stream_, "stream_function");
    write_vtk(path, out, mapping_);
  }

 private:
  void assemble() {
    dofs_.distribute_dofs(element_);
    hanging_.clear();
    DoFTools::make_hanging_node_constraints(dofs_, hanging_);
    hanging_.close();
    DynamicSparsityPattern couplings(dofs_.n_dofs());
    DoFTools::make_sparsity_pattern(dofs_, couplings, hanging_);
    pattern_.copy_from(couplings);
    laplacian_.reinit(pattern_);
    MatrixCreator::create_laplace_matrix<2, 2>(mapping_, dofs_, QGauss<2>(element_.degree + 3),
                                               laplacian_, nullptr, hanging_);
  }

  // The harmonic function that is zero on the wall and has these values on the far field.
  Vector<double> harmonic(const std::function<double(const Point<2>&)>& far_values) const {
    std::map<types::global_dof_index, double> fixed;
    VectorTools::interpolate_boundary_values(mapping_, dofs_, wall_, Functions::ZeroFunction<2>(),
                                             fixed);
    VectorTools::interpolate_boundary_values(
        mapping_, dofs_, far_field_, ScalarFunctionFromFunctionObject<2>(far_values), fixed);
    SparseMatrix<double> matrix(pattern_);
    matrix.copy_from(laplacian_);
    Vector<double> solution(dofs_.n_dofs());
    Vector<double> load(dofs_.n_dofs());
    MatrixTools::apply_boundary_values(fixed, matrix, solution, load);
    SparseDirectUMFPACK().solve(matrix, load);
    hanging_.distribute(load);
    return load;
  }

  Vector<double> flux(const Vector<double>& solution) const {
    Vector<double> residual(solution.size());
    laplacian_.vmult(residual, solution);
    return residual;
  }

  std::set<types::global_dof_index> trailing_edge_dofs() const {
    std::set<types::global_dof_index> found;
    for (const auto& cell : dofs_.active_cell_iterators()) {
      for (const unsigned int k : cell->vertex_indices()) {
        if (is_among(corners_, cell->vertex(k))) found.insert(cell->vertex_dof_index(k, 0));
      }
    }
    AssertThrow(found.size() == corners_.size(), ExcInternalError());
    return found;
  }

  types::boundary_id wall_;
  types::boundary_id far_field_;
  std::vector<confmap::Vertex> corners_;
  Triangulation<2> triangulation_;
  FE_Q<2> element_;
  MappingQ<2> mapping_;
  DoFHandler<2> dofs_;
  AffineConstraints<double> hanging_;
  SparsityPattern pattern_;
  SparseMatrix<double> laplacian_;
  Vector<double> stream_;
};

void run(const Settings& settings) {
  const std::string& file = settings.text("airfoil");
  const double attack = settings.number("attack", -90.0, 90.0) * pi / 180;
  const confmap::ConformalMap map =
      confmap::exterior_map(file.empty() ? confmap::closed_curve(karman_trefftz)
                                         : confmap::read_coordinates(file).boundary);

  // The reference is a closed form, or else what the map says of the same flow around a circle.
  double reference = circulation_of_circle(1.0 - circle_center, attack);
  if (!file.empty()) {
    const std::vector<confmap::Vertex> corners = trailing_edge(map);
    reference = 0;
    for (const confmap::Vertex& corner : corners) {
      reference += circulation_of_circle(map.capacity() * corner.w, attack) / corners.size();
    }
  }

  // Rings grow geometrically, so a far field whose influence is below 1e-6 costs only a few.
  const double chord = map.boundary().diameter();
  confmap::GridOptions grid;
  grid.first_height = 0.03 * chord;
  grid.around = settings.number("around", 8, 1000);
  grid.radial = settings.number("radial", 2, 1000);
  grid.far_field = 500;
  Flow flow(confmap::o_grid(map, grid), settings.number("degree", 1, 4));

  std::printf("reference lift coefficient %.8f\n", 2 * reference / chord);
  std::printf("%8s %9s %12s %10s\n", "cells", "unknowns", "lift", "error");
  for (int cycle = 0; cycle < settings.number("cycles", 1, 8); ++cycle) {
    if (cycle > 0) flow.refine();
    const double circulation = flow.solve(attack);
    std::printf("%8u %9u %12.8f %10.1e\n", flow.cells(), flow.unknowns(), 2 * circulation / chord,
                2 * std::abs(circulation - reference) / chord);
  }
  flow.write(settings.text("output"));
}

}  // namespace

int main(int argc, char** argv) {
  return report_errors([&] {
    run(Settings({{"airfoil", ""},
                  {"attack", "5"},
                  {"degree", "3"},
                  {"around", "16"},
                  {"radial", "7"},
                  {"cycles", "3"},
                  {"output", ""}},
                 argc, argv));
  });
}
