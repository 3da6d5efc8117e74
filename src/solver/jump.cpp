#include "solver/jump.h"

namespace confmap::detail {

std::size_t longest_arc(const Contour& contour, std::size_t first, std::size_t end) {
  const auto chord = [&](std::size_t arc) {
    if (contour.is_in_pocket({arc, 0.5})) return 0.0;
    return length(contour.at({arc, 1}).value - contour.at({arc, 0}).value);
  };
  std::size_t longest = first;
  for (std::size_t arc = contour.next(first); arc != end; arc = contour.next(arc)) {
    if (chord(arc) > chord(longest)) longest = arc;
  }
  return longest;
}

std::size_t middle_panel(const Layout& layout, std::size_t arc) {
  std::size_t panel = layout.first_panel(arc);
  while (layout.spans()[panel].a < 0.5) ++panel;
  return panel;
}

void match_rounding(const Layout& layout, std::size_t arc, Point jump, Density& rhs) {
  const std::size_t after = middle_panel(layout, arc);
  for (const auto& [own, other] : {std::pair(after - 1, after), std::pair(after, after - 1)}) {
    const Panel& source = layout.panels()[other];
    const Point first = layout.contour().at({arc, layout.spans()[other].a}).value;
    const Point last = layout.contour().at({arc, layout.spans()[other].b}).value;
    for (std::size_t i = own * panel_order; i < (own + 1) * panel_order; ++i) {
      const Point x = layout.node(i);
      double defect = std::arg((last - x) / (first - x));
      for (int j = 0; j < panel_order; ++j)
        defect -= (source.weights[j] / (source.points[j] - x)).imag();
      rhs[i] += (other == after ? jump : -jump) * (defect / pi);
    }
  }
}

Density continuous_log(const Layout& layout, std::size_t arc,
                       const std::vector<std::size_t>& cuts) {
  const Point pole = layout.contour().at({arc, 0.5}).value;
  Density logs(layout.node_count());
  for (const std::size_t cut : cuts) {
    const std::size_t first = middle_panel(layout, cut);
    double angle = 0;
    std::size_t panel = first;
    do {
      for (std::size_t i = panel * panel_order; i < (panel + 1) * panel_order; ++i) {
        const Point value = std::log(pole - layout.node(i));
        angle = value.imag() + 2 * pi * std::round((angle - value.imag()) / (2 * pi));
        logs[i] = {value.real(), angle};
      }
      panel = layout.next(panel);
    } while (panel != first);
  }
  return logs;
}

}  // namespace confmap::detail
