#include "gmsh/elements.h"

#include <gmsh.h>

#include <cmath>
#include <string>

namespace confmap::detail {

ElementLayout element_layout(Shape shape, int order) {
  const char* family = shape == Shape::line       ? "Line"
                       : shape == Shape::triangle ? "Triangle"
                                                  : "Quadrangle";
  ElementLayout layout;
  layout.type = gmsh::model::mesh::getElementType(family, order);

  std::string name;
  int dimension = 0, type_order = 0, count = 0, corners = 0;
  std::vector<double> reference;
  gmsh::model::mesh::getElementProperties(layout.type, name, dimension, type_order, count,
                                          reference, corners);

  // Gmsh's reference triangle spans [0, 1], and its line and square [-1, 1].
  const auto lattice = [&](double u) {
    return std::lround(order * (shape == Shape::triangle ? u : (u + 1) / 2));
  };
  for (int k = 0; k < count; ++k) {
    const long i = lattice(reference[k * dimension]);
    const long j = dimension == 2 ? lattice(reference[k * dimension + 1]) : 0;
    const long shortfall = shape == Shape::triangle ? j * (j - 1) / 2 : 0;
    layout.rows.push_back(i + (order + 1) * j - shortfall);
  }
  return layout;
}

}  // namespace confmap::detail
