#pragma once

// What the deal.II tutorials share: their command line, their output, and small helpers.

#include <confmap/confmap.h>
#include <confmap/dealii.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/numerics/data_out.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace tutorial {

using Complex = confmap::Point;
constexpr double pi = dealii::numbers::PI;

inline Complex to_complex(const dealii::Tensor<1, 2>& point) { return {point[0], point[1]}; }

/// Settings with defaults, which arguments of the form name=value replace.
class Settings {
 public:
  Settings(std::map<std::string, std::string> defaults, int argc, char** argv)
      : values_(std::move(defaults)) {
    std::string usage = "; the settings and their defaults are";
    for (const auto& [name, value] : values_) usage.append(" " + name).append("=" + value);
    for (int k = 1; k < argc; ++k) {
      const std::string argument = argv[k];
      const std::size_t sign = argument.find('=');
      const auto setting = values_.find(argument.substr(0, sign));
      if (sign == std::string::npos || setting == values_.end()) {
        throw std::invalid_argument(("unknown argument " + argument).append(usage));
      }
      setting->second = argument.substr(sign + 1);
    }
  }

  const std::string& text(const std::string& name) const { return values_.at(name); }

  template <typename Number>
  Number number(const std::string& name, Number least, Number most) const {
    std::istringstream in(text(name));
    Number value{};
    if (in >> value && in.eof() && least <= value && value <= most) return value;
    std::ostringstream message;
    message << name << " must lie between " << least << " and " << most << ", not " << text(name);
    throw std::invalid_argument(message.str());
  }

  /// Whether a setting with two choices has the second.
  bool chooses(const std::string& name, const std::string& no, const std::string& yes) const {
    if (text(name) == no || text(name) == yes) return text(name) == yes;
    throw std::invalid_argument(name + " must be " + no + " or " + yes + ", not " + text(name));
  }

 private:
  std::map<std::string, std::string> values_;
};

/// The boundary id that create_triangulation gives to the wall or the far field of a grid.
inline dealii::types::boundary_id boundary_id(const confmap::Mesh& mesh, confmap::Role role) {
  for (const confmap::BoundaryPart& part : mesh.boundary) {
    if (part.role == role) return part.label.groups.front().tag;
  }
  throw std::invalid_argument("the grid has no such boundary");
}

/// Whether a point is one of these corners. Every corner of a boundary is a node of its grid.
inline bool is_among(const std::vector<confmap::Vertex>& corners, const dealii::Point<2>& point) {
  return std::any_of(corners.begin(), corners.end(),
                     [&](const confmap::Vertex& corner) { return corner.z == to_complex(point); });
}

/// Refines every cell once, and those at the corners twice more.
inline void refine_towards(const std::vector<confmap::Vertex>& corners,
                           dealii::Triangulation<2>& triangulation) {
  triangulation.refine_global();
  for (int round = 0; round < 2; ++round) {
    for (const auto& cell : triangulation.active_cell_iterators()) {
      for (const unsigned int k : cell->vertex_indices()) {
        if (is_among(corners, cell->vertex(k))) cell->set_refine_flag();
      }
    }
    triangulation.execute_coarsening_and_refinement();
  }
}

/// Writes curved cells to a VTK file, unless the path is empty.
inline void write_vtk(const std::string& path, dealii::DataOut<2>& out,
                      const dealii::Mapping<2>& mapping) {
  if (path.empty()) return;
  out.build_patches(mapping, 4, dealii::DataOut<2>::curved_inner_cells);
  std::ofstream file;
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.open(path);
  file.precision(12);
  out.write_vtk(file);
}

/// Runs a program, and turns an exception into a message and an exit status.
template <typename Program>
int report_errors(const Program& program) {
  try {
    program();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}

}  // namespace tutorial
