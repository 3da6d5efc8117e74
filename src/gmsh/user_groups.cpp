#include "gmsh/user_groups.h"

#include <gmsh.h>

#include <algorithm>
#include <map>
#include <set>

#include "gmsh/model_reader.h"

namespace confmap::detail {
namespace {

/// Numbers for groups by dimension and name.
class GroupNumbers {
 public:
  GroupNumbers() {
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups);
    for (const auto& [dimension, tag] : groups) {
      std::string name;
      gmsh::model::getPhysicalName(dimension, tag, name);
      tags_[{dimension, name}] = tag;
      highest_ = std::max(highest_, tag);
    }
  }

  Group named(int dimension, const std::string& name) {
    int& tag = tags_[{dimension, name}];
    if (tag == 0) tag = ++highest_;
    return {tag, name};
  }

 private:
  std::map<std::pair<int, std::string>, int> tags_;
  int highest_ = 0;
};

/// The surface that the mesh's curves bound, cracks aside.
CurveLabel filled_surface(const Mesh& mesh) {
  if (mesh.maps.front().canonical() == Canonical::disk_exterior) return {};
  std::set<int> curves, walls;
  for (const BoundaryPart& part : mesh.boundary) {
    curves.insert(part.label.tag);
    if (part.lip == Lip::either) walls.insert(part.label.tag);
  }
  gmsh::vectorpair surfaces, boundary;
  gmsh::model::getEntities(surfaces, 2);
  for (const auto& surface : surfaces) {
    gmsh::model::getBoundary({surface}, boundary, false, false);
    std::set<int> sides;
    for (const auto& side : boundary) sides.insert(std::abs(side.second));
    if (std::includes(sides.begin(), sides.end(), walls.begin(), walls.end()) &&
        std::includes(curves.begin(), curves.end(), sides.begin(), sides.end())) {
      return {surface.second, entity_groups(2, surface.second)};
    }
  }
  return {};
}

void label_points(Mesh& mesh, const Plane& plane) {
  const double near = 1e-9 * mesh.maps.front().boundary().diameter();
  gmsh::vectorpair points;
  gmsh::model::getEntities(points, 0);
  for (const auto& point : points) {
    const CurveLabel label{point.second, entity_groups(0, point.second)};
    if (label.groups.empty()) continue;
    const Point z = read_point(label.tag, plane);
    const auto node = std::find_if(mesh.nodes.begin(), mesh.nodes.end(), [&](Point other) {
      return std::norm(other - z) <= near * near;
    });
    if (node == mesh.nodes.end()) {
      mesh.notes.push_back("point " + std::to_string(label.tag) +
                           " is not a node of the grid, so its physical groups go without it");
    } else {
      mesh.points.push_back({static_cast<std::size_t>(node - mesh.nodes.begin()), label});
    }
  }
}

}  // namespace

void adopt_user_groups(Mesh& mesh, const Plane& plane) {
  GroupNumbers numbers;
  for (BoundaryPart& part : mesh.boundary) {
    if (part.generated_group) part.label.groups = {numbers.named(1, part.label.groups[0].name)};
  }
  CurveLabel surface = filled_surface(mesh);
  if (surface.groups.empty()) surface.groups = {numbers.named(2, "domain")};
  mesh.surfaces = {surface};
  mesh.quads.surfaces.assign(mesh.quads.size(), 0);
  label_points(mesh, plane);
}

}  // namespace confmap::detail
