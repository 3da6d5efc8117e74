#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "grid/placement.h"

namespace confmap::detail {
namespace {

Lip lip_of(const WallEdge& edge) {
  return edge.parameters.back() > edge.parameters.front() ? Lip::left : Lip::right;
}

int highest_group(const Boundary& boundary) {
  int highest = 0;
  for (const Curve& curve : boundary.curves()) {
    for (const Group& group : curve.label().groups) highest = std::max(highest, group.tag);
  }
  return highest;
}

Group group_of(Role role, int highest) {
  static const std::map<Role, Group> groups{
      {Role::wall, {1, "wall"}},     {Role::farfield, {2, "farfield"}}, {Role::left, {1, "left"}},
      {Role::bottom, {2, "bottom"}}, {Role::right, {3, "right"}},       {Role::top, {4, "top"}}};
  const Group& group = groups.at(role);
  return {highest + group.tag, group.name};
}

}  // namespace

std::vector<BoundaryPart> boundary_parts(const Boundary& boundary, const Lattice& lattice,
                                         const Skeleton& skeleton,
                                         const std::vector<WallEdge>& walls,
                                         const std::vector<std::vector<std::size_t>>& nodes) {
  std::set<std::pair<std::size_t, Lip>> lips;
  for (const WallEdge& wall : walls) {
    if (!wall.parameters.empty()) lips.emplace(wall.curve, lip_of(wall));
  }
  const int highest = highest_group(boundary);
  std::vector<BoundaryPart> parts;
  std::map<std::tuple<Role, std::size_t, Lip>, std::size_t> numbers;
  for (std::size_t k = 0; k < walls.size(); ++k) {
    const WallEdge& wall = walls[k];
    BoundaryPart fresh;
    fresh.role = lattice.borders[skeleton.border[k].side].role;
    if (!wall.parameters.empty()) {
      fresh.curve = wall.curve;
      const bool crack =
          lips.count({wall.curve, Lip::left}) + lips.count({wall.curve, Lip::right}) == 2;
      if (crack) fresh.lip = lip_of(wall);
    }
    const auto [entry, is_new] =
        numbers.try_emplace({fresh.role, wall.curve, fresh.lip}, parts.size());
    if (is_new) {
      if (fresh.curve) fresh.label = boundary.curves()[wall.curve].label();
      fresh.generated_group = fresh.label.groups.empty();
      if (fresh.generated_group) fresh.label.groups.push_back(group_of(fresh.role, highest));
      parts.push_back(std::move(fresh));
    }
    BoundaryPart& part = parts[entry->second];
    part.nodes.insert(part.nodes.end(), nodes[k].begin(), nodes[k].end());
    part.parameters.insert(part.parameters.end(), wall.parameters.begin(), wall.parameters.end());
  }
  return parts;
}

}  // namespace confmap::detail
