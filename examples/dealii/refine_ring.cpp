// Moves a coarse ring onto the outside of an ellipse, and refines it along the conformal map.

#include <confmap/confmap.h>
#include <confmap/dealii.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <iostream>

int main() try {
  const confmap::ConformalMap map = confmap::exterior_map(
      confmap::closed_curve([](double t) { return confmap::Point(2 * std::cos(t), std::sin(t)); }));

  dealii::Triangulation<2> ring;
  dealii::GridGenerator::hyper_shell(ring, dealii::Point<2>(), 1, 3, 8, /*colorize=*/true);
  dealii::GridTools::transform(confmap::inverse_transform(map), ring);
  ring.set_all_manifold_ids(0);
  ring.set_manifold(0, confmap::ConformalManifold(map));
  ring.refine_global(4);

  double miss = 0;
  for (const auto& face : ring.active_face_iterators()) {
    if (face->boundary_id() != 0) continue;
    miss = std::max(miss, std::abs(std::hypot(face->vertex(0)[0] / 2, face->vertex(0)[1]) - 1));
  }
  std::cout << ring.n_active_cells() << " cells; the wall misses the ellipse by " << miss << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
