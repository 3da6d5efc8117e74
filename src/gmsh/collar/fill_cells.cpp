#include "gmsh/collar/fill_cells.h"

#include <algorithm>

#include "grid/skeleton.h"

namespace confmap::detail::collar {
namespace {

constexpr double least_sine = 0.1;

Point centroid(const Fill& fill, const FillCell& cell) {
  Point sum = 0;
  for (const std::size_t corner : cell.corners) sum += fill.nodes[corner];
  return sum / static_cast<double>(cell.corners.size());
}

/// The sine of the angle at b.
double sine(Point a, Point b, Point c) {
  return cross(c - b, a - b) / (length(c - b) * length(a - b));
}

double least_sine_of(const Fill& fill, const std::vector<std::size_t>& corners) {
  double least = 1;
  const auto z = [&](std::size_t k) { return fill.nodes[corners[k % corners.size()]]; };
  for (std::size_t k = 0; k < corners.size(); ++k) {
    least = std::min(least, sine(z(k), z(k + 1), z(k + 2)));
  }
  return least;
}

bool on_outline(const Outlines& outlines, NodePair edge) {
  return outlines.spans.count(edge) + outlines.middles.count(edge) > 0;
}

/// The polynomial through values[k] at s = k / p, where p + 1 is their number.
Point polynomial_through(const std::vector<Point>& values, double s) {
  const int p = static_cast<int>(values.size()) - 1;
  Point sum = 0;
  for (int k = 0; k <= p; ++k) {
    double weight = 1;
    for (int m = 0; m <= p; ++m) weight *= m == k ? 1 : (s * p - m) / (k - m);
    sum += weight * values[k];
  }
  return sum;
}

/// The blending of Szabó and Babuška: an edge that leaves its chord by d(s) moves the point with
/// barycentric coordinates λ by λa λb d(s) / (s (1 - s)), where s = (1 + λb - λa) / 2.
void blend_triangle(std::vector<Point>& nodes, int p) {
  const auto index = [p](const std::array<int, 3>& l) {
    return l[1] + l[2] * (2 * p + 3 - l[2]) / 2;
  };
  const std::array<Point, 3> corners{nodes[0], nodes[p], nodes.back()};
  std::array<std::vector<Point>, 3> bulges;
  for (int a = 0; a < 3; ++a) {
    for (int k = 0, b = (a + 1) % 3; k <= p; ++k) {
      std::array<int, 3> l{};
      l[a] = p - k;
      l[b] = k;
      bulges[a].push_back(nodes[index(l)] - corners[a] - (corners[b] - corners[a]) * (1.0 * k / p));
    }
  }
  for (int j = 1; j < p; ++j) {
    for (int i = 1; i + j < p; ++i) {
      const std::array<int, 3> l{p - i - j, i, j};
      Point z = 0;
      for (int a = 0; a < 3; ++a) {
        const double own = 1.0 * l[a] / p, next = 1.0 * l[(a + 1) % 3] / p;
        const double s = (1 + next - own) / 2;
        z += own * corners[a] + own * next / (s * (1 - s)) * polynomial_through(bulges[a], s);
      }
      nodes[index(l)] = z;
    }
  }
}

}  // namespace

Fill subdivide(const Fill& fill, const Outlines& outlines, std::vector<std::size_t>& parents) {
  Fill fine{fill.nodes, {}, {}};
  std::map<NodePair, std::size_t> middles = outlines.middles;
  parents.clear();
  for (std::size_t parent = 0; parent < fill.cells.size(); ++parent) {
    const FillCell& cell = fill.cells[parent];
    const std::size_t count = cell.corners.size();
    std::vector<std::size_t> between;
    Point center = centroid(fill, cell);
    for (std::size_t k = 0; k < count; ++k) {
      const NodePair edge = cell.edge(k);
      const Point straight = 0.5 * (fill.nodes[edge.first] + fill.nodes[edge.second]);
      const auto [middle, is_new] = middles.emplace(edge, fine.nodes.size());
      if (is_new) fine.nodes.push_back(straight);
      between.push_back(middle->second);
      center += (fine.nodes[middle->second] - straight) * (count == 4 ? 0.5 : 4.0 / 9);
    }
    for (std::size_t k = 0; k < count; ++k) {
      fine.cells.push_back(
          {{cell.corners[k], between[k], fine.nodes.size(), between[(k + count - 1) % count]},
           cell.surface});
      parents.push_back(parent);
    }
    fine.nodes.push_back(center);
  }
  return fine;
}

std::set<std::size_t> flat_quadrilaterals(const Fill& fill) {
  std::set<std::size_t> cells;
  for (std::size_t k = 0; k < fill.cells.size(); ++k) {
    const std::vector<std::size_t>& corners = fill.cells[k].corners;
    if (corners.size() == 4 && least_sine_of(fill, corners) < least_sine) cells.insert(k);
  }
  return cells;
}

bool split_cells(Fill& fill, const Outlines& outlines, const std::set<std::size_t>& cells) {
  const std::size_t before = fill.cells.size();
  for (const std::size_t k : cells) {
    const FillCell cell = fill.cells[k];
    const std::vector<std::size_t>& c = cell.corners;
    if (c.size() == 4) {
      const auto half = [&](std::size_t first) {
        return std::vector{c[first], c[(first + 1) % 4], c[(first + 2) % 4]};
      };
      const auto quality = [&](std::size_t first) {
        return std::min(least_sine_of(fill, half(first)), least_sine_of(fill, half(first + 2)));
      };
      const std::size_t first = quality(0) >= quality(1) ? 0 : 1;
      fill.cells[k].corners = half(first);
      fill.cells.push_back({half(first + 2), cell.surface});
      continue;
    }
    int outlined = 0;
    for (std::size_t side = 0; side < 3; ++side) outlined += on_outline(outlines, cell.edge(side));
    if (outlined < 2) continue;
    const std::size_t center = fill.nodes.size();
    fill.nodes.push_back(centroid(fill, cell));
    fill.cells[k].corners[2] = center;
    fill.cells.push_back({{c[1], c[2], center}, cell.surface});
    fill.cells.push_back({{c[2], c[0], center}, cell.surface});
  }
  return fill.cells.size() > before;
}

std::set<NodePair> spans_of(const Outlines& outlines, const Fill& fill,
                            const std::set<std::size_t>& cells) {
  std::set<NodePair> edges;
  for (const std::size_t k : cells) {
    for (std::size_t c = 0; c < fill.cells[k].corners.size(); ++c) {
      if (outlines.spans.count(fill.cells[k].edge(c)) > 0) edges.insert(fill.cells[k].edge(c));
    }
  }
  return edges;
}

std::set<NodePair> spans_to_blame(const Outlines& outlines, const Fill& fill,
                                  const std::set<std::size_t>& cells) {
  const auto size = [&](NodePair edge) {
    return length(fill.nodes[edge.first] - fill.nodes[edge.second]);
  };
  std::vector<double> least(fill.nodes.size(), infinity);  // that counts as long, at each node
  for (const std::size_t k : cells) {
    const FillCell& cell = fill.cells[k];
    double longest = 0;
    for (std::size_t c = 0; c < cell.corners.size(); ++c)
      longest = std::max(longest, size(cell.edge(c)));
    for (const std::size_t node : cell.corners) least[node] = std::min(least[node], 0.45 * longest);
  }
  std::set<NodePair> edges;
  for (const FillCell& cell : fill.cells) {
    double threshold = infinity;
    for (const std::size_t node : cell.corners) threshold = std::min(threshold, least[node]);
    for (std::size_t c = 0; c < cell.corners.size(); ++c) {
      const NodePair edge = cell.edge(c);
      if (size(edge) >= threshold && outlines.spans.count(edge) > 0) edges.insert(edge);
    }
  }
  return edges.empty() ? spans_of(outlines, fill, cells) : edges;
}

void blend_inner_nodes(std::vector<Point>& nodes, int p, bool triangle) {
  if (p < (triangle ? 3 : 2)) return;
  if (triangle) return blend_triangle(nodes, p);
  const auto z = [&](int i, int j) { return nodes[i + (p + 1) * j]; };
  for (int j = 1; j < p; ++j) {
    for (int i = 1; i < p; ++i) nodes[i + (p + 1) * j] = coons(z, i, j, p);
  }
}

}  // namespace confmap::detail::collar
