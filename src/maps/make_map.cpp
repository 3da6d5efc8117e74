#include <confmap/error.h>
#include <confmap/map.h>
#include <omp.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <utility>

#include "geometry/format.h"
#include "geometry/locator.h"
#include "maps/crowding.h"
#include "maps/implementation.h"
#include "solver/annulus_problem.h"
#include "solver/disk_problem.h"
#include "solver/rectangle_problem.h"
#include "solver/tips.h"

namespace confmap {
namespace {

using namespace detail;
using Implementation = ConformalMap::Implementation;

constexpr int most_threads = 1024;

/// No boundary reaches a tolerance under this.
constexpr double finest_tolerance = 1e-14;

/// Angles on the circle under this are mostly rounding error.
constexpr double finest_angle = 1e-12;

void validate(const MapOptions& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw InputError("the tolerance is " + format(options.tolerance) +
                     "; it must lie between 0 and 1");
  }
  if (options.nodes != 0 && (options.nodes < 4 || options.nodes > most_unknowns)) {
    throw InputError("the node count is " + std::to_string(options.nodes) +
                     "; it must lie between 4 and " + std::to_string(most_unknowns));
  }
  if (options.threads < 0 || options.threads > most_threads) {
    throw InputError("the thread count is " + std::to_string(options.threads) +
                     "; it must lie between 0 (all cores) and " + std::to_string(most_threads));
  }
  if (options.tolerance < finest_tolerance && options.nodes == 0) {
    throw AccuracyError("the tolerance " + format(options.tolerance) +
                        " is out of reach in double precision; ask for 1e-13 or more");
  }
}

// Not omp_get_max_threads(), which Gmsh sets to 1 in the programs that host it.
int all_cores() {
  const char* variable = std::getenv("OMP_NUM_THREADS");
  const long asked = variable != nullptr ? std::strtol(variable, nullptr, 10) : 0;
  return asked > 0 ? static_cast<int>(std::min<long>(asked, most_threads)) : omp_get_num_procs();
}

SolverSettings settings_for(const MapOptions& options) {
  validate(options);
  // Telling a point's side, and a crack's lips, needs some accuracy whatever the user asks for.
  return {std::clamp(options.tolerance / 10, 1e-14, 1e-7), options.nodes,
          options.threads > 0 ? options.threads : all_cores()};
}

/// The steps that all maps share, before and after their own equation.
class MapMaker {
 public:
  MapMaker(const Boundary& boundary, Side side, const MapOptions& options)
      : settings(settings_for(options)),
        region(trace_region(boundary, side)),
        frame(region, boundary.diameter()),
        boundary_(boundary),
        options_(options) {
    region = localized(region, frame);
  }

  /// A fixed node count is for studying the plain method, so only what must be opened then is.
  std::shared_ptr<const Contour> open() const {
    auto contour = std::make_shared<Contour>(region);
    open_tips(*contour, settings.nodes == 0);
    return contour;
  }

  Solution solve_disk(const std::shared_ptr<const Contour>& contour,
                      const DiskProblem& problem) const {
    if (auto solution = solve_periodic(contour, problem, settings)) return std::move(*solution);
    return solve_on_panels(contour, std::make_shared<DiskProblem>(problem), settings);
  }

  /// Throws unless the solution holds the tolerance.
  std::shared_ptr<Implementation> finish(Solution solution) const {
    const double evaluation = 0.5 * settings.target;
    const double estimate = solution.error + evaluation + frame.rounding;
    if (options_.nodes == 0 && !(estimate <= options_.tolerance)) refuse(solution, estimate);
    auto map =
        std::make_shared<Implementation>(boundary_, options_, settings, frame, std::move(solution));
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    map->summary = {map->solution.unknowns, map->solution.iterations, estimate, elapsed.count()};
    return map;
  }

 private:
  [[noreturn]] void refuse(const Solution& solution, double estimate) const {
    const std::string cause =
        frame.rounding > solution.error
            ? "the boundary's coordinates are too large for its size; move it nearer the origin"
            : solution.cause + " near " +
                  format(frame.to_user(solution.contour->closed(solution.worst)));
    throw AccuracyError("the tolerance " + format(options_.tolerance) +
                        " was not reached (the error is about " + format(estimate, 2) +
                        "): " + cause);
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();

 public:
  SolverSettings settings;
  Region region;
  Frame frame;

 private:
  Boundary boundary_;
  MapOptions options_;
};

ConformalMap disk_map(const Boundary& boundary, std::optional<Point> center,
                      const MapOptions& options) {
  MapMaker maker(boundary, Side::interior, options);
  const Locator locator(maker.region);
  if (!center) center = maker.frame.to_user(locator.deep_point());
  if (!is_finite(*center)) throw InputError("the centre is not a finite point");
  const Point local = maker.frame.to_local(*center);
  const Foot foot = locator.nearest(local);
  if (!foot.inside || !(foot.distance > 1e-12)) {
    throw InputError("the centre " + format(*center) + " lies " +
                     (foot.distance > 1e-12 ? "outside the region" : "on the boundary") +
                     "; a point inside is " + format(maker.frame.to_user(locator.deep_point())));
  }

  const auto contour = maker.open();
  const Jet zeta = contour->open_point(contour->place_at(foot.edge, foot.s), local);
  const DiskProblem problem(Side::interior, zeta.value, -std::arg(zeta.derivative));
  Solution solution = maker.solve_disk(contour, problem);

  const auto crowding = [&] {
    return find_crowding(solution, std::clamp(solution.error, finest_angle, 1e-6));
  };
  auto crowded = options.nodes == 0 ? crowding() : std::nullopt;
  if (crowded && maker.settings.target > finest_angle / 2) {
    // What looks crowded at one accuracy may not be at a better one.
    maker.settings.target = finest_angle / 2;
    solution = maker.solve_disk(contour, problem);
    crowded = crowding();
  }
  if (crowded) {
    throw AccuracyError(
        "crowding: the region is so long and narrow that the disk map squeezes all of the boundary "
        "near " +
        format(maker.frame.to_user(*crowded)) +
        " into one point, in double precision; map it onto a rectangle instead, with --corners "
        "A,B,C,D");
  }
  const auto map = maker.finish(std::move(solution));
  map->center = *center;
  map->radius = maker.frame.scale * map->solution.radius / length(zeta.derivative);
  return ConformalMap(map);
}

}  // namespace

ConformalMap exterior_map(const Boundary& boundary, const MapOptions& options) {
  const MapMaker maker(boundary, Side::exterior, options);
  const auto contour = maker.open();
  const auto map =
      maker.finish(maker.solve_disk(contour, {Side::exterior, point_in_body(*contour, 0)}));
  map->radius = maker.frame.scale * map->solution.radius;
  return ConformalMap(map);
}

ConformalMap interior_map(const Boundary& boundary, Point center, const MapOptions& options) {
  return disk_map(boundary, center, options);
}

ConformalMap interior_map(const Boundary& boundary, const MapOptions& options) {
  return disk_map(boundary, std::nullopt, options);
}

ConformalMap rectangle_map(const Boundary& boundary, const std::array<Point, 4>& corners,
                           const MapOptions& options) {
  MapMaker maker(boundary, Side::interior, options);
  const std::array<std::size_t, 4> arcs = insert_corners(maker.region, maker.frame, corners);
  const auto contour = maker.open();
  const auto problem = std::make_shared<RectangleProblem>(*contour, arcs);
  return ConformalMap(maker.finish(solve_on_panels(contour, problem, maker.settings)));
}

ConformalMap annulus_map(const Boundary& boundary, const MapOptions& options) {
  const MapMaker maker(boundary, Side::between, options);
  const auto contour = maker.open();
  const auto problem = std::make_shared<AnnulusProblem>(*contour);
  return ConformalMap(maker.finish(solve_on_panels(contour, problem, maker.settings)));
}

}  // namespace confmap
