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

  // Every sharp corner crowds its surroundings, so one that does so alone is allowed more.
  const double perimeter = nodes.back().along / 2;
  for (std::size_t first = 0, last = 0; last < nodes.size(); ++last) {
    while (nodes[last].tau - nodes[first].tau > resolution) ++first;
    const bool one_corner = nodes[last].corners - nodes[first].corners == 1;
    if (nodes[last].along - nodes[first].along > (one_corner ? 0.3 : 0.1) * perimeter) {
      return nodes[(first + last) / 2].z;
    }
  }
  return {};
}

}  // namespace confmap::detail
