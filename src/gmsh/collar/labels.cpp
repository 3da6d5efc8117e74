#include <algorithm>
#include <tuple>

#include "gmsh/collar/assembly.h"

namespace confmap::detail::collar {
namespace {

bool runs_forward(const WireEdge& edge) { return edge.parameters.front() < edge.parameters.back(); }

/// What the edges of one boundary part share: the curve that names them, the one whose parameter
/// they have, and more.
using PartKey = std::tuple<std::size_t, std::size_t, Lip, Role>;

PartKey key_of(const Sketch& sketch, const WireEdge& edge) {
  const Wire& wire = sketch.wires[edge.wire];
  const Lip side = runs_forward(edge) ? Lip::left : Lip::right;
  const bool on_twin =
      wire.twin_surface ? wire.twin_surface == edge.surface : side == wire.twin_lip;
  return {wire.open && on_twin ? wire.twin.value_or(wire.source) : wire.source, wire.source,
          wire.open ? side : Lip::either, wire.open || wire.free ? Role::wall : Role::inner};
}

/// A point where cracks part has several nodes. If it is in a group, they all are.
void add_end_points(const Source& source, const BoundaryPart& part, double tolerance,
                    std::map<int, std::set<std::size_t>>& nodes_of_point, Mesh& mesh) {
  for (const Pin& pin : source.ends) {
    const auto distance = [&](std::size_t node) { return length(mesh.nodes[node] - pin.z); };
    const std::size_t first = part.nodes.front(), last = part.nodes.back();
    const std::size_t node = distance(first) <= distance(last) ? first : last;
    std::set<std::size_t>& nodes = nodes_of_point[pin.label.tag];
    if (distance(node) > tolerance || (!nodes.empty() && pin.label.groups.empty())) continue;
    if (nodes.insert(node).second) mesh.points.push_back({node, pin.label});
  }
}

}  // namespace

void label_boundary(const Sketch& sketch, std::vector<WireEdge> edges, Mesh& mesh) {
  const auto place = [](const WireEdge& edge) {
    return runs_forward(edge) ? edge.parameters.front() : -edge.parameters.front();
  };
  std::map<PartKey, std::vector<WireEdge>> parts;
  for (WireEdge& edge : edges) parts[key_of(sketch, edge)].push_back(std::move(edge));

  std::map<std::pair<std::size_t, std::size_t>, std::size_t> curves;
  std::map<int, std::set<std::size_t>> nodes_of_point;
  for (auto& [key, own] : parts) {
    const auto [named, followed, lip, role] = key;
    BoundaryPart part;
    part.role = role;
    part.lip = lip;
    part.label = sketch.sources[named].curve.label();
    part.curve = curves.insert({{named, followed}, mesh.curves.size()}).first->second;
    if (part.curve == mesh.curves.size()) {
      mesh.curves.push_back(sketch.sources[followed].curve.with_label(part.label));
    }
    std::sort(own.begin(), own.end(),
              [&](const WireEdge& a, const WireEdge& b) { return place(a) < place(b); });
    for (const WireEdge& edge : own) {
      part.nodes.insert(part.nodes.end(), edge.nodes.begin(), edge.nodes.end());
      part.parameters.insert(part.parameters.end(), edge.parameters.begin(), edge.parameters.end());
    }
    add_end_points(sketch.sources[named], part, max_relative_gap * sketch.network.box.diagonal(),
                   nodes_of_point, mesh);
    mesh.boundary.push_back(std::move(part));
  }
}

}  // namespace confmap::detail::collar
