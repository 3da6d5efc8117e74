#include "gmsh/collar/sketch.h"

#include <algorithm>

namespace confmap::detail::collar {

Network Sketch::network_of(const std::vector<std::size_t>& wires) const {
  Network part{network.curves, network.nodes, {}, network.box};
  for (const std::size_t wire : wires) part.strands.push_back(network.strands[wire]);
  return part;
}

Point Sketch::direction_from(std::size_t wire, bool start) const {
  const std::vector<Piece>& pieces = curve(wire).data().pieces;
  return start ? pieces.front().segment.direction(0) : -pieces.back().segment.direction(1);
}

std::set<std::size_t> Sketch::cusps() const {
  std::vector<std::vector<Point>> directions(network.nodes.size());
  std::set<std::size_t> nodes;
  for (std::size_t wire = 0; wire < wires.size(); ++wire) {
    for (const bool start : {true, false}) {
      const std::size_t node = start ? from(wire) : to(wire);
      const Point direction = direction_from(wire, start);
      for (const Point other : directions[node]) {
        if (length(direction - other) < 1e-4) nodes.insert(node);
      }
      directions[node].push_back(direction);
    }
  }
  return nodes;
}

double Sketch::cell_size(std::size_t wire, double t) const {
  const std::vector<double>& stations = wires[wire].stations;
  const auto end = std::upper_bound(stations.begin() + 1, stations.end() - 1, t);
  const Point middle = curve(wire).point(0.5 * (end[-1] + *end));
  const double size =
      length(middle - curve(wire).point(end[-1])) + length(curve(wire).point(*end) - middle);
  return subdivided ? size / 2 : size;
}

bool is_straight(const Curve& curve) {
  const std::vector<Piece>& pieces = curve.data().pieces;
  return pieces.size() == 1 && pieces[0].segment.is_straight();
}

std::vector<double> divide(const Curve& curve, double t0, double t1, int parts) {
  if (parts == 1) return {t0, t1};
  // Many steps, since a kink in the spacing would cost high-order cells their accuracy.
  const int steps = is_straight(curve) ? 1 : 48;
  std::vector<double> lengths{0};
  Point previous = curve.point(t0);
  for (int step = 1; step <= steps; ++step) {
    const Point z = curve.point(step == steps ? t1 : t0 + (t1 - t0) * step / steps);
    lengths.push_back(lengths.back() + length(z - previous));
    previous = z;
  }
  std::vector<double> parameters{t0};
  for (int part = 1; part < parts; ++part) {
    const double wanted = lengths.back() * part / parts;
    const auto end = std::upper_bound(lengths.begin() + 1, lengths.end() - 1, wanted);
    const double step = (end - lengths.begin()) - (*end - wanted) / (*end - end[-1]);
    parameters.push_back(t0 + (t1 - t0) * step / steps);
  }
  parameters.push_back(t1);
  return parameters;
}

}  // namespace confmap::detail::collar
