// The map of a body from a file, a point there and back, and a grid:  airfoil naca2412.dat

#include <confmap/confmap.h>
#include <confmap/gmsh.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 2) throw confmap::InputError("usage: airfoil FILE");

  const confmap::Boundary wall = confmap::read_boundary(argv[1]);
  const confmap::ConformalMap map = confmap::exterior_map(wall);
  const confmap::Point z = map.inverse(confmap::Point(0, 2));
  std::cout << "capacity " << map.capacity() << "\n" << z << " -> " << map.forward(z) << "\n";

  confmap::GridOptions options;
  options.first_height = 1e-5;
  const confmap::Mesh mesh = confmap::o_grid(map, options);
  std::cout << to_string(confmap::measure_quality(mesh));
  confmap::write_mesh(mesh, "airfoil.msh");
} catch (const confmap::Error& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
