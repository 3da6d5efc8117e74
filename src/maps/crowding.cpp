#include "maps/crowding.h"

#include <vector>

namespace confmap::detail {

std::optional<Point> find_crowding(const Solution& solution, double resolution) {
  struct Node {
    Point z;
    double tau;
    double along;  ///< The boundary's length up to here,
    int corners;   ///< and the number of its corners.
  };
  const Contour& contour = *solution.contour;
  const std::vector<TracePanel> trace = solution.trace(Detail::coarse);
  std::vector<Node> nodes;
  std::size_t arc = 0;
  for (std::size_t k = 0; k < 2 * trace.size(); ++k) {
    const TracePanel& panel = trace[k % trace.size()];
    int corners = nodes.empty() ? 0 : nodes.back().corners;
    for (; arc != panel.span.arc; arc = contour.next(arc)) {
      if (contour.edge(contour.next(arc)).angle < 0.9 * pi) ++corners;
    }
    for (int j = 1; j < panel_order; j += 3) {
      const Point z = contour.closed({arc, gauss_node(panel.span.a, panel.span.b, j)});
      const Node last = nodes.empty() ? Node{z, panel.tau[j], 0, 0} : nodes.back();
      const double step = std::remainder(panel.tau[j] - last.tau - 1, 2 * pi) + 1;
      nodes.push_back({z, last.tau + step, last.along + length(z - last.z), corners});
    }
  }

  const Node* from = nodes.data();
  const Node* to = from;
  for (std::size_t first = 0, last = 0; last < nodes.size(); ++last) {
    while (nodes[last].tau - nodes[first].tau > resolution) ++first;
    if (nodes[last].along - nodes[first].along <= to->along - from->along) continue;
    from = &nodes[first];
    to = &nodes[last];
  }
  // Every sharp corner crowds its surroundings, which is no reason to refuse it.
  const double perimeter = nodes.back().along / 2;
  if (to->along - from->along < 0.1 * perimeter || to->corners - from->corners == 1) return {};
  return from[(to - from) / 2].z;
}

}  // namespace confmap::detail
