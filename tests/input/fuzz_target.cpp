#include "input/fuzz_target.h"

#include <confmap/coordinates.h>
#include <confmap/error.h>

#include <optional>
#include <stdexcept>

#include "geometry/faces.h"
#include "geometry/locator.h"

namespace confmap::detail {
namespace {

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

void check_walks(const Region& region) {
  for (const Loop& loop : region.loops) {
    for (std::size_t k = 0; k < loop.size(); ++k) {
      require(loop[k].segment.end() == loop[(k + 1) % loop.size()].segment.start(),
              "walks are closed");
      require(loop[k].angle >= 0 && loop[k].angle <= 2 * pi, "angles are between 0 and 2 pi");
    }
  }
}

/// A file is refused, or gives a body whose outline passes through its points.
void read_as_coordinates(std::string_view bytes, const CoordinateOptions& options) {
  std::optional<Outline> outline;
  try {
    outline = parse_coordinates(bytes, "fuzz.dat", options);
  } catch (const InputError& error) {
    require(std::string_view(error.what()).substr(0, 8) == "fuzz.dat", "refusals name the file");
    return;
  }
  // Not trace_region: an outline may go into the body and back, which suits only its interior.
  const Network& network = outline->boundary.data().network;
  const std::vector<Component> parts = find_components(network);
  require(parts.size() == 1 && parts[0].insides.size() <= 1, "an outline is one loop");
  Region region{Side::exterior, {make_loop(network, parts[0].outside)}};
  for (const Walk& walk : parts[0].insides) region.loops.push_back(make_loop(network, walk));
  check_walks(region);
  const Locator locator(region);
  for (const Point z : outline->points) {
    const double slack = 1e-7 * outline->boundary.diameter() + 1e-11 * length(z);
    require(locator.nearest(z).distance <= outline->repair_distance + slack,
            "points are on the curve");
  }
}

/// Three bytes make a line or an arc on a small lattice, where curves often touch and overlap.
void read_as_drawing(std::string_view bytes, Side side) {
  const auto point = [](char byte) { return Point(byte & 7, (byte >> 3) & 7); };
  try {
    std::vector<Curve> curves;
    for (std::size_t k = 0; k + 2 < bytes.size() && k < 60; k += 3) {
      const Point a = point(bytes[k]), b = point(bytes[k + 1]);
      const int quarters = (bytes[k + 2] & 15) - 4;
      curves.push_back(quarters > 4 ? Curve::line(a, b) : Curve::arc(b, a, quarters * pi / 2));
    }
    const Region region = trace_region(Boundary(curves), side);
    check_walks(region);
    const Locator locator(region);
    require(locator.nearest({-50, -60}).inside == (side == Side::exterior), "infinity is outside");
    if (side != Side::exterior)
      require(locator.nearest(locator.deep_point()).inside, "the deep point is inside");
  } catch (const InputError&) {
    return;  // Most such drawings cross themselves.
  }
}

}  // namespace
}  // namespace confmap::detail

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const int mode = data[0] % 16;
  const std::string_view bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
  if (mode < 13) {
    confmap::detail::read_as_coordinates(
        bytes, {static_cast<confmap::Interpolation>(mode % 4), (mode & 4) != 0});
  } else {
    confmap::detail::read_as_drawing(bytes, static_cast<confmap::Side>(mode - 13));
  }
  return 0;
}
