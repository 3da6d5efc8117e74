// Laplace's equation around an elliptic obstacle, adaptively and on any number of MPI ranks; see
// docs/tutorials/parallel-laplace.md.
//
// Nothing about the geometry is parallel. Every rank computes the same map and the same coarse
// grid, and p4est shares out the cells that refinement makes.

#include <confmap/grid.h>

#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include "tutorial.h"

namespace {

using namespace dealii;
using namespace tutorial;

constexpr double major_axis = 1;
constexpr double minor_axis = 0.5;

Complex ellipse(double t) { return {major_axis * std::cos(t), minor_axis * std::sin(t)}; }

// Joukowski's map in closed form, which owes nothing to the map that shapes the mesh.
Complex joukowski(const Point<2>& point) {
  const Complex z = to_complex(point);
  const double focus_squared = major_axis * major_axis - minor_axis * minor_axis;
  return z * (1.0 + std::sqrt(1.0 - focus_squared / (z * z))) / (major_axis + minor_axis);
}

// The temperature around an obstacle with a hot spot, which sharpens as |spot| nears 1.
double temperature(Complex w, Complex spot) { return -std::log(std::abs(1.0 - spot / w)); }

class Laplace {
 public:
  Laplace(const confmap::Mesh& mesh, Complex spot, int degree, int mapping_degree)
      : wall_(boundary_id(mesh, confmap::Role::wall)),
        far_field_(boundary_id(mesh, confmap::Role::farfield)),
        exact_([spot](const Point<2>& p) { return temperature(joukowski(p), spot); }),
        on_wall_([spot](const Point<2>& p) {
          return temperature(std::polar(1.0, std::arg(joukowski(p))), spot);
        }),
        triangulation_(MPI_COMM_WORLD),
        element_(degree),
        mapping_(mapping_degree),
        dofs_(triangulation_) {
    confmap::create_triangulation(triangulation_, mesh);
  }

  void refine_everywhere() { triangulation_.refine_global(); }

  // A threshold relative to the largest indicator marks the same cells on any number of ranks.
  void refine_adaptively() {
    Vector<float> indicators(triangulation_.n_active_cells());
    KellyErrorEstimator<2>::estimate(mapping_, dofs_, QGauss<1>(element_.degree + 1), {}, solution_,
                                     indicators);
    const float threshold = 0.1F * Utilities::MPI::max(indicators.linfty_norm(), MPI_COMM_WORLD);
    for (const auto& cell : triangulation_.active_cell_iterators()) {
      if (cell->is_locally_owned() && indicators[cell->active_cell_index()] > threshold) {
        cell->set_refine_flag();
      }
    }
    triangulation_.execute_coarsening_and_refinement();
  }

  void solve() {
    dofs_.distribute_dofs(element_);
    const IndexSet& owned = dofs_.locally_owned_dofs();
    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs_);

    // The wall's values are those of the true ellipse, so that a misplaced wall shows in the error.
    AffineConstraints<double> constraints(relevant);
    DoFTools::make_hanging_node_constraints(dofs_, constraints);
    VectorTools::interpolate_boundary_values(mapping_, dofs_, wall_, on_wall_, constraints);
    VectorTools::interpolate_boundary_values(mapping_, dofs_, far_field_, exact_, constraints);
    constraints.close();

    TrilinosWrappers::SparsityPattern pattern(owned, owned, relevant, MPI_COMM_WORLD);
    DoFTools::make_sparsity_pattern(dofs_, pattern, constraints, false);
    pattern.compress();
    TrilinosWrappers::SparseMatrix matrix(pattern);
    TrilinosWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    assemble(constraints, matrix, load);

    TrilinosWrappers::PreconditionAMG multigrid;
    multigrid.initialize(matrix);
    SolverControl control(1000, 1e-14 * load.l2_norm());
    TrilinosWrappers::MPI::Vector result(owned, MPI_COMM_WORLD);
    SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(matrix, result, load, multigrid);
    constraints.distribute(result);
    solution_.reinit(owned, relevant, MPI_COMM_WORLD);
    solution_ = result;
  }

  double error() const {
    Vector<double> errors(triangulation_.n_active_cells());
    VectorTools::integrate_difference(mapping_, dofs_, solution_, exact_, errors,
                                      QGauss<2>(element_.degree + 2), VectorTools::L2_norm);
    return VectorTools::compute_global_error(triangulation_, errors, VectorTools::L2_norm);
  }

  unsigned int cells() const { return triangulation_.n_global_active_cells(); }
  unsigned int unknowns() const { return dofs_.n_dofs(); }

  void write(const std::string& path) const {
    DataOut<2> out;
    out.add_data_vector(dofs_, solution_, "temperature");
    write_vtk(path, out, mapping_);
  }

 private:
  void assemble(const AffineConstraints<double>& constraints,
                TrilinosWrappers::SparseMatrix& matrix, TrilinosWrappers::MPI::Vector& load) const {
    FEValues<2> values(mapping_, element_, QGauss<2>(element_.degree + 1),
                       update_gradients | update_JxW_values);
    FullMatrix<double> stiffness(values.dofs_per_cell, values.dofs_per_cell);
    const Vector<double> no_source(values.dofs_per_cell);
    std::vector<types::global_dof_index> indices(values.dofs_per_cell);
    for (const auto& cell : dofs_.active_cell_iterators()) {
      if (!cell->is_locally_owned()) continue;
      values.reinit(cell);
      stiffness = 0;
      for (const unsigned int q : values.quadrature_point_indices()) {
        for (const unsigned int i : values.dof_indices()) {
          for (const unsigned int j : values.dof_indices()) {
            stiffness(i, j) += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
          }
        }
      }
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(stiffness, no_source, indices, matrix, load);
    }
    matrix.compress(VectorOperation::add);
    load.compress(VectorOperation::add);
  }

  types::boundary_id wall_;
  types::boundary_id far_field_;
  ScalarFunctionFromFunctionObject<2> exact_;
  ScalarFunctionFromFunctionObject<2> on_wall_;
  parallel::distributed::Triangulation<2> triangulation_;
  FE_Q<2> element_;
  MappingQ<2> mapping_;
  DoFHandler<2> dofs_;
  TrilinosWrappers::MPI::Vector solution_;
};

void run(const Settings& settings) {
  const int degree = settings.number("degree", 1, 4);
  const bool straight = settings.chooses("cells", "curved", "straight");
  const bool uniform = settings.chooses("refinement", "adaptive", "uniform");
  const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);

  // The ranks already fill the cores, and the wall must be truer than the smallest error.
  confmap::MapOptions options;
  options.threads = 1;
  options.tolerance = 1e-12;
  confmap::GridOptions grid;
  grid.around = 12;
  grid.radial = 3;
  grid.far_field = 2;
  const confmap::ConformalMap map = confmap::exterior_map(confmap::closed_curve(ellipse), options);
  const Complex spot = std::polar(settings.number("spot", 0.1, 0.99), 0.7);
  Laplace problem(confmap::o_grid(map, grid), spot, degree, straight ? 1 : degree);

  if (rank == 0) std::printf("%8s %9s %20s %6s\n", "cells", "unknowns", "L2 error", "order");
  double last_error = 0;
  double last_cells = 0;
  for (int cycle = 0; cycle < settings.number("cycles", 1, 30); ++cycle) {
    if (cycle > 0) uniform ? problem.refine_everywhere() : problem.refine_adaptively();
    problem.solve();
    const double error = problem.error();
    if (rank == 0) {
      std::printf("%8u %9u %20.13e", problem.cells(), problem.unknowns(), error);
      const double halvings = cycle > 0 ? std::log2(problem.cells() / last_cells) / 2 : 0;
      if (halvings > 0) std::printf(" %6.2f", std::log2(last_error / error) / halvings);
      std::printf("\n");
    }
    last_error = error;
    last_cells = problem.cells();
  }
  const std::string& prefix = settings.text("output");
  if (!prefix.empty()) problem.write(prefix + "." + std::to_string(rank) + ".vtk");
}

}  // namespace

int main(int argc, char** argv) {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return report_errors([&] {
    run(Settings({{"degree", "2"},
                  {"cells", "curved"},
                  {"refinement", "adaptive"},
                  {"cycles", "10"},
                  {"spot", "0.9"},
                  {"output", ""}},
                 argc, argv));
  });
}
