#include "solver/rectangle_problem.h"

#include <algorithm>

#include "solver/jump.h"
#include "solver/panel_operator.h"

namespace confmap::detail {
namespace {

Point side_phase(int side) { return side % 2 == 0 ? imaginary_unit : 1.0; }

/// Whether μ grows (1) or falls (-1) along a side.
double side_direction(int side) { return side == 1 || side == 2 ? 1 : -1; }

double corner_tau(int corner, double modulus) {
  return std::array<double, 4>{-1, 0, modulus, modulus + 1}[corner];
}

}  // namespace

RectangleProblem::RectangleProblem(const Contour& contour,
                                   const std::array<std::size_t, 4>& corners)
    : corners_(corners), sides_(contour.size()), past_jump_(contour.size()) {
  for (int side = 0; side < 4; ++side) {
    const std::size_t end = corners[(side + 1) % 4];
    jumps_[side] = longest_arc(contour, corners[side], end);
    char past = 0;
    for (std::size_t arc = corners[side]; arc != end; arc = contour.next(arc)) {
      sides_[arc] = side;
      past_jump_[arc] = past;
      if (arc == jumps_[side]) past = 1;
    }
  }
}

LayoutNeeds RectangleProblem::needs() const {
  LayoutNeeds needs{{}, {jumps_.begin(), jumps_.end()}, {}};
  for (const int side : sides_) needs.phases.push_back(side_phase(side));
  return needs;
}

Density RectangleProblem::right_hand_side(const Layout& layout) const {
  Density rhs(layout.node_count());
  // The four logarithms must lie on one sheet, that of arg(y - x) as y goes once round from x.
  const std::size_t first = layout.first_panel(corners_[0]) * panel_order;
  const Point x = layout.node(first);
  std::size_t node = first + 1;
  double angle = std::arg(layout.node(node) - x);
  for (int side = 0; side < 4; ++side) {
    const std::size_t jump = middle_panel(layout, jumps_[side]) * panel_order;
    for (; node != jump; node = (node + 1) % rhs.size()) {
      angle += std::remainder(std::arg(layout.node(node) - x) - angle, 2 * pi);
    }
    const Density logs = continuous_log(layout, jumps_[side], {jumps_[side]});
    // Once x has passed P_k, the way from x to P_k is nearly a whole loop long.
    const Point sheet(0, 2 * pi * std::round((angle - logs[first].imag()) / (2 * pi)));
    const Point step = side_direction(side) * side_phase(side);
    const Point channel = side % 2 == 0 ? 1.0 : imaginary_unit;
    match_rounding(layout, jumps_[side], -side_direction(side) * channel, rhs);
    for (std::size_t i = 0; i < rhs.size(); ++i) {
      const bool passed =
          (i + rhs.size() - first) % rhs.size() >= (jump + rhs.size() - first) % rhs.size();
      const Point log = logs[i] + sheet + Point(0, passed ? 2 * pi : 0);
      rhs[i] -= channel * (step * log * std::conj(layout.phase(i / panel_order))).imag() / pi;
    }
  }
  return rhs;
}

/// The change in M that makes μ smallest on the corners' innermost panels.
double RectangleProblem::fit_modulus(const PanelDensity& density) {
  const Layout& layout = density.layout;
  double products = 0;
  double squares = 0;
  for (int k = 0; k < 4; ++k) {
    const std::size_t index = layout.zone_of(layout.first_panel(corners_[k]));
    const Zone& zone = layout.zones()[index];
    OnZone<Point> values = gather(zone, density.transformed.data());
    for (Point& value : values) value = recombine(value);
    double product = 0;
    double square = 0;
    for (const OnPanel<Point>& panel : density.corners.innermost(index, values)) {
      for (const Point mu : panel) {
        product -= mu.real() * mu.imag();
        square += mu.imag() * mu.imag();
      }
    }
    locals_[k] = {{layout.spans()[zone.panels[1]], layout.spans()[zone.panels[2]]},
                  product / (square + 1)};
    products += product;
    squares += square;
  }
  return products / squares;
}

void RectangleProblem::interpret(const PanelDensity& density, Solution& solution) {
  modulus_ += fit_modulus(density);
  // Again, for the local changes that remain: now the large unbounded parts have cancelled.
  fit_modulus(density);
  solution.canonical = {Canonical::rectangle, modulus_};
  solution.corners.clear();
  for (int k = 0; k < 4; ++k) solution.corners.emplace_back(corners_[k], corner_tau(k, modulus_));
}

int RectangleProblem::nearer_corner(const Span& span) const {
  const int side = sides_[span.arc];
  const bool past = span.arc == jumps_[side] ? span.a >= 0.5 : past_jump_[span.arc] != 0;
  return past ? (side + 1) % 4 : side;
}

double RectangleProblem::change_on(const Span& span) const {
  const Local& local = locals_[nearer_corner(span)];
  const auto holds = [&](const Span& part) {
    return part.arc == span.arc && part.a < span.b && span.a < part.b;
  };
  return std::any_of(local.zone.begin(), local.zone.end(), holds) ? local.change : 0;
}

double RectangleProblem::inconsistency(const Span& span, Point sigma) const {
  return std::abs(locals_[nearer_corner(span)].change * sigma.imag());
}

double RectangleProblem::coordinate(const Span& span, Point sigma) const {
  const double mu = sigma.real() + change_on(span) * sigma.imag();
  return corner_tau(nearer_corner(span), modulus_) + side_direction(sides_[span.arc]) * mu;
}

}  // namespace confmap::detail
