#include "gmsh/collar/layer.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "geometry/format.h"
#include "grid/rings.h"

namespace confmap::detail::collar {
namespace {

constexpr double default_rows = 5;
constexpr double default_level = 0.6;  // beyond it, rim cells would be twice the wall's
constexpr double patch_cells = 2.5;    // a patch's reach along each flank, in the model's cells
constexpr double patch_aspect = 0.85;  // its height over its half-width, in log w
constexpr double row_growth = 1.25;
constexpr double shrink = 0.85;
constexpr int max_shrinks = 60;

std::vector<Point> ring(const ConformalMap& map, const std::vector<double>& angles, double level) {
  std::vector<Point> w;
  w.reserve(angles.size());
  for (const double angle : angles) w.push_back(std::polar(std::exp(level), angle));
  return map.inverse(w);
}

/// The range of arg w along the wall of a patch.
struct Sector {
  Sector(const WallMap& map, const Wall& wall) {
    first = std::arg(map.image(wall.back(), map.curve_of(wall.back()), wall.back().t1));
    const Point end = map.image(wall.front(), map.curve_of(wall.front()), wall.front().t0);
    width = pi + std::arg(-end * std::polar(1.0, -first));
  }

  double level() const { return patch_aspect * width / 2; }

  /// Points around the patch, from next to the wall to next to the wall.
  std::vector<Point> rim(const ConformalMap& map) const {
    constexpr int count = 16;
    std::vector<Point> w;
    const auto add = [&](double x, double y) {
      w.push_back(std::polar(std::exp(level() * y / count), first + width * x / count));
    };
    for (int k = 1; k < count; ++k) add(0, k);
    for (int k = 0; k < 2 * count; ++k) add(0.5 * k, count);
    for (int k = count; k > 0; --k) add(count, k);
    return map.inverse(w);
  }

  double first = 0;
  double width = 0;
};

/// Whether the rest of the mesh can join the layer two edges at a time.
bool has_even_sides(const Layer& layer, const Sketch& sketch) {
  std::map<Role, std::size_t> rim;
  std::map<std::size_t, std::size_t> shared;
  for (const BoundaryPart& part : layer.mesh.boundary) {
    const std::size_t edges = part.nodes.size() / (layer.mesh.order + 1);
    if (part.role != Role::wall) {
      rim[part.role] += edges;
    } else if (const std::size_t wire = layer.wires[part.curve.value_or(0)];
               !sketch.wires[wire].free) {
      shared[wire] += edges;
    }
  }
  const auto even = [](const auto& entry) { return entry.second % 2 == 0; };
  return std::all_of(rim.begin(), rim.end(), even) &&
         std::all_of(shared.begin(), shared.end(), even);
}

double wall_size(const Wall& wall) {
  Box box;
  for (const Stretch& stretch : wall) box.add(bounds(stretch.curve.data().pieces));
  return box.diagonal();
}

std::string thinner_note(const Layer& layer, double thickness, double asked) {
  return "the layer at " + layer.name + " is " + format(thickness, 3) + " thick, not " +
         format(asked, 3) + ": there is no more room";
}

}  // namespace

double LayerMaker::first_height(const ConformalMap& map) const {
  if (options_.y_plus == 0) return options_.first_height;
  return wall_unit_height(options_.y_plus, options_.reynolds, map.boundary().diameter());
}

double LayerMaker::wanted_level(const ConformalMap& map, const std::vector<double>& angles,
                                double step) const {
  if (options_.thickness > 0) return level_of_height(map, angles, options_.thickness);
  const double first = first_height(map) > 0 ? level_of_height(map, angles, first_height(map)) : 0;
  const double level = options_.radial > 0 && first == 0
                           ? std::min(options_.radial * step, 2 * default_level)
                           : std::min(default_rows * step, default_level);
  return std::max(level, first * std::max(options_.radial, 2));
}

std::vector<double> LayerMaker::levels(Layer& layer, const ConformalMap& map,
                                       const std::vector<double>& angles, double level,
                                       int rows) const {
  double first = level / rows;
  if (first_height(map) > 0) {
    const double step = first;
    first = level_of_height(map, angles, first_height(map));
    if (options_.radial == 0) {
      // The last of steps that grow by r and add up to `level` is (level (r - 1) + first) / r.
      const double ratio = std::min(row_growth, (level - first) / (level - step));
      const double count =
          first < 0.99 * step ? std::ceil(std::log1p(level * (ratio - 1) / first) / std::log(ratio))
                              : std::floor(level / first + 1e-6);
      rows = std::max(2, static_cast<int>(count));
    }
  }
  if (!layer.closed && sketch_.subdivided) rows += rows % 2;
  if (first > 1.01 * level / rows) {
    layer.notes.push_back("the first cells at " + layer.name +
                          " are lower than asked: there is no more room");
  }
  return geometric_steps(std::min(first, level / rows), level, rows);
}

void LayerMaker::mesh(Layer& layer, const WallMap& map, const WallSurvey& survey, double level,
                      double fineness) const {
  const std::vector<double> samples = survey.sample_angles();
  const double step = options_.around > 0 ? (samples.back() - samples.front()) / options_.around
                                          : survey.natural_step();
  const double square_rows = std::clamp(std::round(level / step), 2.0, 1e4);
  const int rows = options_.radial > 0 ? options_.radial : static_cast<int>(square_rows);
  const bool shared = std::any_of(layer.wall.begin(), layer.wall.end(),
                                  [&](const Stretch& s) { return !sketch_.wires[s.wire].free; });
  GridOptions grid;
  grid.order = options_.order;
  grid.quarter_point = options_.quarter_point_tips;
  layer.wires = map.wires();

  // The grid adds lines where a cell would be invalid, which can leave an odd number.
  for (int attempt = 0; attempt < 6; ++attempt, fineness *= 1.2) {
    const int cells = static_cast<int>(options_.around * fineness);
    const std::vector<double> angles =
        survey.node_angles({level, level / square_rows, cells, fineness, sketch_.subdivided ? 4 : 2,
                            shared && sketch_.subdivided});
    Layer made = layer;
    const std::vector<double> heights = levels(made, map.map(), angles, level, rows);
    made.mesh = (layer.closed ? ring_mesh : sector_mesh)(map.map(), angles, heights, grid);
    if (sketch_.subdivided && !has_even_sides(made, sketch_)) continue;
    layer = std::move(made);
    return;
  }
  throw NoRoom("its cells cannot be paired for a mesh of quadrilaterals");
}

Layer LayerMaker::collar(const Feature& feature, double fineness) const {
  Layer layer{surface_, feature.name, feature.wall, true, {}, {}, {}};
  const double asked = std::max(options_.thickness, options_.first_height * (options_.radial + 2));
  const Room room(sketch_, obstacles_, layer.wall, 4 * std::max(wall_size(layer.wall), asked));
  const WallMap map(sketch_, layer.wall, options_.map);
  const WallSurvey survey(sketch_, map, layer.wall, room, true);
  const std::vector<double> angles = survey.sample_angles();
  const double step = options_.around > 0 ? 2 * pi / options_.around : survey.natural_step();

  const double wanted = wanted_level(map.map(), angles, step);
  double level = wanted;
  for (int k = 0; !room.fits(ring(map.map(), angles, level), options_.thickness > 0); ++k) {
    if (k == max_shrinks) throw NoRoom("there is no room around it");
    level *= level > 2 ? 0.5 : shrink;
  }
  if (options_.thickness > 0 && level < wanted) {
    const std::vector<Point> wall = ring(map.map(), angles, 0),
                             rim = ring(map.map(), angles, level);
    double thickness = 0;
    for (std::size_t k = 0; k < rim.size(); ++k) {
      thickness = std::max(thickness, length(rim[k] - wall[k]));
    }
    layer.notes.push_back(thinner_note(layer, thickness, options_.thickness));
  }
  mesh(layer, map, survey, level, fineness);
  return layer;
}

Layer LayerMaker::patch(const Tip& tip, double fineness) const {
  const Edge& flank = tip.after.front();
  const double size = sketch_.cell_size(flank.curve, flank.t0 + 0.2 * (flank.t1 - flank.t0));
  const double wanted =
      options_.thickness > 0 ? options_.thickness : std::max(patch_cells * size, tip.width());
  double reach = std::min(wanted, 0.25 * tip.depth);

  const Wall body = tip.wall(std::min(tip.depth, 4 * reach + 2 * tip.width()));
  const Room room(sketch_, obstacles_, body, 2 * wall_size(body));
  const WallMap map(sketch_, body, options_.map);
  for (int k = 0; !room.fits(Sector(map, tip.wall(reach)).rim(map.map()), false); ++k) {
    reach *= shrink;
    if (k == max_shrinks / 2) {
      throw NoRoom("there is no room between it and " + room.nearest_name(tip.point()));
    }
  }

  Layer layer{surface_, tip_name(sketch_, tip), tip.wall(reach), false, {}, {}, {}};
  if (reach < options_.thickness) {
    layer.notes.push_back(thinner_note(layer, reach, options_.thickness));
  }
  const WallSurvey survey(sketch_, map, layer.wall, room, false);
  mesh(layer, map, survey, Sector(map, layer.wall).level(), fineness);
  return layer;
}

std::vector<std::vector<std::size_t>> rim_edges(const Layer& layer) {
  const std::size_t size = layer.mesh.order + 1;
  std::map<std::size_t, std::vector<std::size_t>> leaving;
  std::set<std::size_t> reached;
  for (const BoundaryPart& part : layer.mesh.boundary) {
    if (part.role == Role::wall) continue;
    for (auto node = part.nodes.begin(); node != part.nodes.end(); node += size) {
      leaving[*node].assign(node, node + size);
      reached.insert(node[size - 1]);
    }
  }
  std::size_t node = leaving.begin()->first;
  for (const auto& [start, edge] : leaving) {
    if (reached.count(start) == 0) node = start;
  }
  std::vector<std::vector<std::size_t>> edges;
  while (edges.size() < leaving.size()) node = edges.emplace_back(leaving.at(node)).back();
  return edges;
}

}  // namespace confmap::detail::collar
