#include "maps/analytic_function.h"

#include <confmap/error.h>

#include <algorithm>

#include "fmm/parallel.h"

namespace confmap::detail {
namespace {

using Stretch = BoundaryValues::Stretch;

/// Panels on which the values are resolved.
struct Cover {
  std::vector<Stretch> stretches;
  std::vector<Panel> panels;
  std::vector<OnPanel<Point>> values;

  void add(const Stretch& stretch, const Panel& panel, const OnPanel<Point>& on_panel) {
    stretches.push_back(stretch);
    panels.push_back(panel);
    values.push_back(on_panel);
  }
  void add(const Cover& other, std::size_t k) {
    add(other.stretches[k], other.panels[k], other.values[k]);
  }
};

std::array<Stretch, 2> halves(const Stretch& stretch) {
  std::array<Stretch, 2> parts{stretch, stretch};
  parts[0].b = parts[1].a = (stretch.a + stretch.b) / 2;
  return parts;
}

/// `before` is the error on the stretch that this is a half of. One that is small and has stopped
/// falling is noise in the values.
void resolve(const BoundaryValues& boundary, const Stretch& stretch, double target, Cover& cover,
             double before = infinity) {
  const BoundaryValues::Sampled sampled = boundary.sample(stretch);
  const Panel& panel = sampled.panel;
  const OnPanel<Point> series = legendre_coefficients(sampled.values.data());
  const double slope = length(series[1]) / panel.extent;
  const double rounding = epsilon + panel.rounding;
  const double noise = epsilon * (1 + length(series[0])) + slope * rounding +
                       (stretch.value_error + slope * stretch.position_error) / 2;
  const bool bent = length(panel.shape[2]) > 0.25 * length(panel.shape[1]) && panel.extent > 0.01;
  const double error = truncation(series, noise).error;
  const bool is_noise = error > before / 2 && error < 1e-11;
  if ((bent || (error > target && !is_noise)) && panel.extent > 30 * rounding) {
    for (const Stretch& half : halves(stretch)) resolve(boundary, half, target, cover, error);
  } else {
    cover.add(stretch, panel, sampled.values);
  }
}

/// The quotient's error from a panel is its rule's error at the point, times the difference between
/// the function there and the panel's own continuation of it. They agree in front of the panel; so
/// it must be short only for the boundary that faces its back, and for a gap in front of it so
/// narrow that the denominator could vanish.
bool is_too_long(const Cover& cover, const PanelTree& tree, std::size_t k, double target) {
  const Panel& panel = cover.panels[k];
  if (panel.extent < std::max(30 * target, 1e-13 * length(panel.center))) return false;
  const double radius = near_radius(target);
  bool too_long = false;
  tree.for_each_near(panel.center, panel.reach(radius), [&](std::size_t other) {
    const Panel& facing = cover.panels[other];
    if (too_long || dot(facing.shape[1], panel.shape[1]) > -0.1 * facing.extent * panel.extent)
      return;
    for (int j = 0; j < panel_order && !too_long; ++j) {
      const auto t = panel.preimage(facing.points[j], radius);
      if (!t) continue;
      const double rho = bernstein_radius(*t);
      const Point value = cover.values[other][j];
      const double contrast =
          std::max(length(value - cover.values[k].front()), length(value - cover.values[k].back()));
      too_long = t->imag() < 0 ? contrast * std::pow(rho, -2 * panel_order) > target
                               : rho < 1.15 && contrast > 5 * target;
    }
  });
  return too_long;
}

Cover cover_boundary(const BoundaryValues& boundary, const SolverSettings& settings) {
  constexpr std::size_t grain = 32;
  const double target = std::max(settings.target * derivative_margin, 1e-15);
  const std::vector<Stretch>& stretches = boundary.stretches;
  std::vector<Cover> parts((stretches.size() + grain - 1) / grain);
  parallel_for(parts.size(), settings.threads, [&](std::size_t part) {
    for (std::size_t k = part * grain; k < std::min(stretches.size(), (part + 1) * grain); ++k) {
      resolve(boundary, stretches[k], target, parts[part]);
    }
  });
  Cover cover;
  for (Cover& part : parts) {
    for (std::size_t k = 0; k < part.panels.size(); ++k) cover.add(part, k);
    part = {};
  }

  const std::size_t most_panels = 2 * cover.panels.size() + most_unknowns / panel_order;
  while (cover.panels.size() <= most_panels) {
    const PanelTree tree(cover.panels);
    std::vector<char> too_long(cover.panels.size());
    parallel_for(too_long.size(), 256, settings.threads, [&](std::size_t k) {
      too_long[k] = is_too_long(cover, tree, k, settings.target) ? 1 : 0;
    });
    if (std::count(too_long.begin(), too_long.end(), 1) == 0) return cover;
    Cover finer;
    for (std::size_t k = 0; k < too_long.size(); ++k) {
      if (too_long[k] == 0) {
        finer.add(cover, k);
        continue;
      }
      for (const Stretch& half : halves(cover.stretches[k])) resolve(boundary, half, target, finer);
    }
    cover = std::move(finer);
  }
  throw AccuracyError("two sides of the boundary stay too close for too long to evaluate the map");
}

CauchyQuotient make_quotient(const BoundaryValues& boundary, Jet linear,
                             const SolverSettings& settings) {
  const Cover cover = cover_boundary(boundary, settings);
  std::vector<Point> nodes;
  std::vector<Point> weights;
  std::vector<Point> values;
  for (auto* array : {&nodes, &weights, &values}) array->reserve(cover.panels.size() * panel_order);
  for (std::size_t k = 0; k < cover.panels.size(); ++k) {
    for (int j = 0; j < panel_order; ++j) {
      const Point y = nodes.emplace_back(cover.panels[k].points[j]);
      weights.push_back(cover.panels[k].weights[j] * Point(0, -0.5 / pi));
      values.push_back(cover.values[k][j] - linear.value - linear.derivative * y);
    }
  }
  // Outside a loop, Cauchy's formula gives a function less its value at infinity.
  return {nodes,
          weights,
          values,
          0.0,
          boundary.at_infinity ? 1.0 : 0.0,
          std::max(settings.target * derivative_margin, 1e-15),
          settings.threads};
}

}  // namespace

AnalyticFunction::AnalyticFunction(const BoundaryValues& boundary, const SolverSettings& settings)
    : linear_(boundary.at_infinity.value_or(Jet{})),
      quotient_(make_quotient(boundary, linear_, settings)) {}

void AnalyticFunction::at(const Point* z, std::size_t count, std::optional<Point>* values) const {
  std::vector<CauchyQuotient::Sample> samples(count);
  quotient_.at(z, count, samples.data());
  for (std::size_t i = 0; i < count; ++i) values[i] = finish(z[i], samples[i]);
}

}  // namespace confmap::detail
