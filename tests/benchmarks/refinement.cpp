// Refines a grid of 256 cells six times, to a million cells, on one thread: with deal.II's
// PolarManifold around a circle, and with ConformalManifold around other bodies.

#include <benchmark/benchmark.h>

#include <confmap/coordinates.h>
#include <confmap/dealii.h>
#include <confmap/grid.h>

#include <deal.II/grid/manifold_lib.h>

namespace {

using confmap::Boundary;
using confmap::Point;

Boundary circle() { return Boundary({confmap::Curve::arc(0, 1, 2 * dealii::numbers::PI)}); }

Boundary ellipse() {
  return confmap::closed_curve([](double t) { return Point(2 * std::cos(t), std::sin(t)); });
}

Boundary airfoil() {
  return confmap::read_coordinates(CONFMAP_SOURCE_DIR "/examples/naca2412.dat").boundary;
}

Boundary crack() { return Boundary({confmap::Curve::arc(0, 1, 1.5)}); }

void refine(benchmark::State& state, Boundary (*body)(), bool is_polar) {
  confmap::GridOptions options;
  options.around = 32;
  options.radial = 8;
  options.far_field = 2;
  const confmap::Mesh mesh = confmap::o_grid(confmap::exterior_map(body()), options);
  dealii::Triangulation<2> triangulation;
  while (state.KeepRunning()) {
    state.PauseTiming();
    triangulation.clear();
    confmap::create_triangulation(triangulation, mesh);
    if (is_polar) triangulation.set_manifold(0, dealii::PolarManifold<2>());
    state.ResumeTiming();
    triangulation.refine_global(6);
  }
  // Tips add a few cells, so the rates are what to compare.
  state.counters["cells"] = triangulation.n_active_cells();
  state.SetItemsProcessed(state.iterations() * triangulation.n_active_cells());
}

BENCHMARK_CAPTURE(refine, polar, circle, true)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(refine, ellipse, ellipse, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(refine, airfoil, airfoil, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(refine, crack, crack, false)->Unit(benchmark::kMillisecond);

}  // namespace

BENCHMARK_MAIN();
