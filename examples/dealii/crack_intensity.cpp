// Stress intensity factors of a crack in a plate under unit tension in all directions, in plane
// strain; see docs/tutorials/crack-intensity.md.
//
// Near a tip the displacement goes as √r, and so does the conformal map. Cells that follow the map
// therefore shrink towards the tip at just the right rate, and plain elements on them carry √r.

#include <confmap/grid.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include "tutorial.h"

namespace {

using namespace dealii;
using namespace tutorial;

// Lamé's constants, which make Poisson's ratio 0.3, and Kolosov's constant 3 - 4ν.
constexpr double mu = 1;
constexpr double lambda = 1.5;
constexpr double kappa = (lambda + 3 * mu) / (lambda + mu);

const FEValuesExtractors::Vector vector(0);

SymmetricTensor<2, 2> stress_of(const SymmetricTensor<2, 2>& strain) {
  return 2 * mu * strain + lambda * trace(strain) * unit_symmetric_tensor<2>();
}

// A vector field, written as a complex function.
class Field : public Function<2> {
 public:
  explicit Field(std::function<Complex(Complex)> f) : Function<2>(2), f_(std::move(f)) {}

  double value(const Point<2>& point, unsigned int component) const override {
    return component == 0 ? f_(to_complex(point)).real() : f_(to_complex(point)).imag();
  }

 private:
  std::function<Complex(Complex)> f_;
};

// The exact displacement around the crack [-1, 1], from Muskhelishvili's potentials:
// 2μ u = κ φ - z conj(φ') - conj(ψ), with φ = √(z² - 1) / 2 and ψ = -1 / (2 √(z² - 1)).
// At a distance R it also serves any other crack of that size, up to a relative 1 / R².
Complex far_displacement(Complex z) {
  const Complex root = z * std::sqrt(1.0 - 1.0 / (z * z));
  return (kappa * root - z * std::conj(z / root) + std::conj(1.0 / root)) / (4 * mu);
}

// The crack from -1 to 1 that arches upwards along a circle, through twice `half_angle`.
confmap::Curve crack_curve(double half_angle) {
  if (half_angle == 0) return confmap::Curve::line(-1.0, 1.0);
  return confmap::Curve::arc({0, -1 / std::tan(half_angle)}, -1.0, -2 * half_angle);
}

// K_I + i K_II at z = 1, from Muskhelishvili's solution for a circular arc.
Complex exact_intensity(double half_angle) {
  return std::polar(std::sqrt(pi) / (1 + std::pow(std::sin(half_angle / 2), 2)), -half_angle / 2);
}

// For comparison: the plate [-2, 2] × [-1, 1] in unit squares, slit from -1 to 1.
confmap::Mesh squares() {
  confmap::Mesh mesh;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -2; x <= 2; ++x) mesh.nodes.emplace_back(x, y);
  }
  mesh.nodes.emplace_back(0, 0);  // Node 7 is the middle of the lower lip, and this of the upper.
  mesh.quads.nodes = {0, 1, 5,  6,  1, 2,  6,  7,  2,  3, 7,  8,  3, 4, 8,  9,
                      5, 6, 10, 11, 6, 15, 11, 12, 15, 8, 12, 13, 8, 9, 13, 14};
  mesh.quads.maps.assign(8, confmap::Cells::no_map);
  confmap::BoundaryPart rim;
  rim.role = confmap::Role::farfield;
  rim.label.groups = {{1, "farfield"}};
  rim.nodes = {0, 1, 1, 2, 2, 3, 3, 4, 4, 9, 9, 14, 14, 13, 13, 12, 12, 11, 11, 10, 10, 5, 5, 0};
  mesh.boundary = {rim};
  return mesh;
}

class Plate {
 public:
  Plate(const confmap::Mesh& mesh, int degree)
      : far_field_(boundary_id(mesh, confmap::Role::farfield)),
        element_(FE_Q<2>(degree), 2),
        mapping_(degree),
        dofs_(triangulation_) {
    confmap::create_triangulation(triangulation_, mesh);
    if (!mesh.maps.empty()) tips_ = mesh.maps.front().vertices();
  }

  void refine() { refine_towards(tips_, triangulation_); }

  // The lips are free of traction, which needs no code: the triangulation keeps the crack open.
  void solve() {
    dofs_.distribute_dofs(element_);
    hanging_.clear();
    DoFTools::make_hanging_node_constraints(dofs_, hanging_);
    hanging_.close();
    AffineConstraints<double> constraints;
    constraints.merge(hanging_);
    VectorTools::interpolate_boundary_values(mapping_, dofs_, far_field_, Field(far_displacement),
                                             constraints);
    constraints.close();
    DynamicSparsityPattern couplings(dofs_.n_dofs());
    DoFTools::make_sparsity_pattern(dofs_, couplings, constraints, false);
    SparsityPattern pattern;
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    solution_.reinit(dofs_.n_dofs());

    FEValues<2> values(mapping_, element_, QGauss<2>(element_.degree + 1),
                       update_gradients | update_JxW_values);
    const Vector<double> no_load(element_.n_dofs_per_cell());
    std::vector<types::global_dof_index> indices(element_.n_dofs_per_cell());
    for (const auto& cell : dofs_.active_cell_iterators()) {
      values.reinit(cell);
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(stiffness(values), no_load, indices, matrix,
                                             solution_);
    }
    SparseDirectUMFPACK().solve(matrix, solution_);
    constraints.distribute(solution_);
  }

  // K_I + i K_II at the tip z = 1. Its size follows from the energy release rate, by Irwin's
  // G = (κ + 1) |K|² / (8μ), and its argument from the direction in which the lips part.
  Complex intensity(double half_angle) const {
    const Complex ahead = std::polar(1.0, -half_angle);
    const double release_rate = energy_release_rate(ahead, std::sin(half_angle));
    return std::polar(std::sqrt(8 * mu * release_rate / (kappa + 1)),
                      pi / 2 - std::arg(opening(ahead)));
  }

  unsigned int cells() const { return triangulation_.n_active_cells(); }
  unsigned int unknowns() const { return dofs_.n_dofs(); }

  void write(const std::string& path) const {
    DataOut<2> out;
    out.add_data_vector(dofs_, solution_, std::vector<std::string>{"u", "v"});
    write_vtk(path, out, mapping_);
  }

 private:
  struct LipSample {
    double s;
    Complex displacement;
    double weight;
  };

  static FullMatrix<double> stiffness(const FEValues<2>& values) {
    const auto& displacement = values[vector];
    FullMatrix<double> result(values.dofs_per_cell, values.dofs_per_cell);
    std::vector<SymmetricTensor<2, 2>> strain(values.dofs_per_cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      for (const unsigned int i : values.dof_indices())
        strain[i] = displacement.symmetric_gradient(i, q);
      for (const unsigned int i : values.dof_indices()) {
        const SymmetricTensor<2, 2> stress = stress_of(strain[i]);
        for (const unsigned int j : values.dof_indices())
          result(i, j) += stress * strain[j] * values.JxW(q);
      }
    }
    return result;
  }

  // G = ∫ (σ ∇u - W I) : ∇q, where q slides the tip along the crack and fades out away from it.
  double energy_release_rate(Complex ahead, double curvature) const {
    const auto slide = [&](Complex z) {
      const double fade = std::cos(pi / 2 * std::min(std::abs(z - 1.0), 1.0));
      return fade * fade * (ahead - Complex(0, curvature) * (z - 1.0));
    };
    Vector<double> motion(dofs_.n_dofs());
    VectorTools::interpolate(mapping_, dofs_, Field(slide), motion);
    hanging_.distribute(motion);

    FEValues<2> values(mapping_, element_, QGauss<2>(element_.degree + 1),
                       update_gradients | update_JxW_values);
    std::vector<Tensor<2, 2>> grad_u(values.n_quadrature_points);
    std::vector<Tensor<2, 2>> grad_q(values.n_quadrature_points);
    double rate = 0;
    for (const auto& cell : dofs_.active_cell_iterators()) {
      values.reinit(cell);
      values[vector].get_function_gradients(solution_, grad_u);
      values[vector].get_function_gradients(motion, grad_q);
      for (const unsigned int q : values.quadrature_point_indices()) {
        const Tensor<2, 2> stress = stress_of(symmetrize(grad_u[q]));
        const double energy = scalar_product(stress, grad_u[q]) / 2;
        rate += (scalar_product(stress, grad_u[q] * grad_q[q]) - energy * trace(grad_q[q])) *
                values.JxW(q);
      }
    }
    return rate;
  }

  // On the lips the displacement is a power series in s = ±√r. In the tip's frame its linear term,
  // found here by least squares, is a multiple of K_II + i K_I.
  Complex opening(Complex ahead) const {
    constexpr unsigned int terms = 6;
    FullMatrix<double> gram(terms, terms);
    std::array<Complex, terms> moments{};
    for (const auto& [s, displacement, weight] : lip_samples(ahead)) {
      for (unsigned int i = 0; i < terms; ++i) {
        moments[i] += weight * std::pow(s, i) * displacement / ahead;
        for (unsigned int j = 0; j < terms; ++j) gram(i, j) += weight * std::pow(s, i + j);
      }
    }
    gram.gauss_jordan();
    Complex linear = 0;
    for (unsigned int j = 0; j < terms; ++j) linear += gram(1, j) * moments[j];
    return linear;
  }

  // The displacement on both lips within 0.25 of the tip.
  std::vector<LipSample> lip_samples(Complex ahead) const {
    FEFaceValues<2> values(
        mapping_, element_, QGauss<1>(10),
        update_values | update_quadrature_points | update_normal_vectors | update_JxW_values);
    std::vector<Tensor<1, 2>> u(values.n_quadrature_points);
    std::vector<LipSample> samples;
    for (const auto& cell : dofs_.active_cell_iterators()) {
      for (const auto& face : cell->face_iterators()) {
        if (!face->at_boundary() || face->boundary_id() == far_field_) continue;
        values.reinit(cell, face);
        values[vector].get_function_values(solution_, u);
        for (const unsigned int q : values.quadrature_point_indices()) {
          const double r = std::abs(to_complex(values.quadrature_point(q)) - 1.0);
          const double side = -(to_complex(values.normal_vector(q)) / ahead).imag();
          if (r > 0.25) continue;
          samples.push_back({std::copysign(std::sqrt(r), side), to_complex(u[q]), values.JxW(q)});
        }
      }
    }
    return samples;
  }

  types::boundary_id far_field_;
  std::vector<confmap::Vertex> tips_;
  Triangulation<2> triangulation_;
  FESystem<2> element_;
  MappingQ<2> mapping_;
  DoFHandler<2> dofs_;
  AffineConstraints<double> hanging_;
  Vector<double> solution_;
};

void run(const Settings& settings) {
  const double half_angle = settings.number("arc", 0.0, 180.0) * pi / 360;
  const bool uniform = settings.chooses("mesh", "conformal", "uniform");
  if (uniform && half_angle != 0) throw std::invalid_argument("mesh=uniform needs arc=0");

  const confmap::Curve crack = crack_curve(half_angle);
  confmap::GridOptions grid;
  grid.around = settings.number("around", 8, 1000);
  grid.radial = settings.number("radial", 2, 1000);
  grid.far_field = 200;
  Plate plate(uniform ? squares()
                      : confmap::o_grid(confmap::exterior_map(confmap::Boundary({crack})), grid),
              settings.number("degree", 1, 4));
  if (uniform) plate.refine();

  const Complex exact = exact_intensity(half_angle);
  std::printf("exact K_I %.7f, K_II %.7f\n", exact.real(), exact.imag() + 0.0);
  std::printf("%8s %9s %11s %11s %10s\n", "cells", "unknowns", "K_I", "K_II", "error");
  for (int cycle = 0; cycle < settings.number("cycles", 1, 8); ++cycle) {
    if (cycle > 0) plate.refine();
    plate.solve();
    const Complex intensity = plate.intensity(half_angle);
    std::printf("%8u %9u %11.7f %11.7f %10.1e\n", plate.cells(), plate.unknowns(), intensity.real(),
                intensity.imag(), std::abs(intensity / exact - 1.0));
  }
  plate.write(settings.text("output"));
}

}  // namespace

int main(int argc, char** argv) {
  return report_errors([&] {
    run(Settings({{"arc", "0"},
                  {"mesh", "conformal"},
                  {"degree", "2"},
                  {"around", "16"},
                  {"radial", "7"},
                  {"cycles", "3"},
                  {"output", ""}},
                 argc, argv));
  });
}
