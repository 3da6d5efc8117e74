#include <confmap/boundary.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "geometry/locator.h"
#include "geometry/refuses.h"
#include "geometry/region.h"

namespace confmap::detail {
namespace {

using confmap::testing::refuses;

Curve line(Point from, Point to, int tag = 0) {
  return Curve::line(from, to).with_label({tag, {}});
}
Curve circle(Point center, double radius) { return Curve::arc(center, center + radius, 2 * pi); }

std::vector<Curve> square_with(std::vector<Curve> curves) {
  for (const Point corner : {Point(1, 1), Point(-1, 1), Point(-1, -1), Point(1, -1)}) {
    curves.push_back(line(corner, corner * imaginary_unit));
  }
  return curves;
}

/// The sorted angles, in degrees, that are not straight. Also checks that the walk is closed.
std::vector<double> corners(const Boundary& boundary, Side side, std::size_t which = 0) {
  const Loop loop = trace_region(boundary, side).loops.at(which);
  std::vector<double> angles;
  for (std::size_t k = 0; k < loop.size(); ++k) {
    const Edge& edge = loop[k];
    EXPECT_EQ(edge.segment.end(), loop[(k + 1) % loop.size()].segment.start());
    const Point middle = boundary.point({edge.curve, 0.5 * (edge.t0 + edge.t1)});
    EXPECT_LT(std::abs(middle - edge.segment.at(0.5).value), 1e-12);
    if (edge.angle != pi) angles.push_back(std::round(edge.angle * 18000 / pi) / 100);
  }
  std::sort(angles.begin(), angles.end());
  return angles;
}

using Angles = std::vector<double>;

TEST(Boundary, CurvesComeInAnyOrderAndDirection) {
  const Boundary triangle({line(0, 1), line(0, {0, 1}), line({0, 1}, 1), line(1, 1)});
  EXPECT_EQ(corners(triangle, Side::interior), (Angles{45, 45, 90}));
  EXPECT_EQ(corners(triangle, Side::exterior), (Angles{270, 315, 315}));
  EXPECT_DOUBLE_EQ(triangle.diameter(), std::sqrt(2));
}

TEST(Boundary, TheDiameterOfATiltedEllipseIsItsMajorAxis) {
  const auto z = [](double t) { return Point(3, 4) * Point(2 * cos(t + 1), sin(t + 1)); };
  EXPECT_NEAR(closed_curve(z).diameter(), 20, 1e-9);
}

TEST(Boundary, CadGapsCloseButDrawnFeaturesStay) {
  const Boundary gaps({line(0, 1), line({1, 1e-5}, {0, 1}), line({1e-5, 1}, {-1e-5, 0})});
  EXPECT_EQ(corners(gaps, Side::interior), (Angles{45, 45, 90}));

  const Boundary base = polygon({{0, 0}, {0.5, -0.1}, {1, -5e-6}, {1, 5e-6}, {0.5, 0.1}});
  EXPECT_EQ(corners(base, Side::exterior).size(), 5U);

  const Boundary notch =
      polygon({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, 5e-7}, {0, 0}, {-1, -5e-7}});
  const Region region = trace_region(notch, Side::exterior);
  const auto tip = std::find_if(region.loops[0].begin(), region.loops[0].end(),
                                [](const Edge& edge) { return edge.segment.start() == Point(); });
  EXPECT_NEAR(tip->angle, 1e-6, 1e-15);
}

TEST(Boundary, CracksAreWalkedOnBothLips) {
  EXPECT_EQ(corners(polyline({1, 0, {0, 1}}), Side::exterior), (Angles{90, 270, 360, 360}));
  EXPECT_EQ(corners(Boundary({Curve::arc(0, 1, 5)}), Side::exterior), (Angles{360, 360}));
  EXPECT_EQ(corners(Boundary({line(-1, 1), line(0.3, {0.3, 1})}), Side::exterior),
            (Angles{90, 90, 360, 360, 360}));
  EXPECT_EQ(corners(closed_curve([](double t) { return Point(std::cos(t + 1)); }), Side::exterior),
            (Angles{360, 360}));
}

TEST(Boundary, ACrackMayStartOnOrJustOffTheMiddleOfACurve) {
  const Point along = std::polar(1.0, 1.0);
  for (const double miss : {0.0, 1e-5, -1e-5}) {
    EXPECT_EQ(
        corners(Boundary({circle(0, 1), line((1 + miss) * along, 2.0 * along)}), Side::exterior),
        (Angles{90, 90, 360}));
    EXPECT_EQ(corners(Boundary(square_with({line(0, 1 + miss)})), Side::interior),
              (Angles{90, 90, 90, 90, 90, 90, 360}));
  }
}

TEST(Boundary, TwoCoincidentCurvesAreTheLipsOfOneCrack) {
  const Boundary crack({Curve::arc(0, 1, 2), Curve::arc(0, std::polar(1.0, 2.0), -2)});
  EXPECT_EQ(corners(crack, Side::exterior), (Angles{360, 360}));
  const Region region = trace_region(crack, Side::exterior);
  const Locator locator(region);
  EXPECT_EQ(region.loops[0][locator.nearest(std::polar(0.9, 0.7)).edge].curve, 0U);
  EXPECT_EQ(region.loops[0][locator.nearest(std::polar(1.1, 0.7)).edge].curve, 1U);
}

TEST(Boundary, TangentArcsMeetInCusps) {
  const Boundary arbelos({Curve::arc(0, 2, pi), Curve::arc(1, 2, pi), Curve::arc(-1, 0, pi)});
  EXPECT_EQ(corners(arbelos, Side::interior), (Angles{0, 0, 0}));
  EXPECT_EQ(corners(arbelos, Side::exterior), (Angles{360, 360, 360}));
  const Boundary tangent_crack({circle(0, 1), line(1, {1, 1})});
  EXPECT_EQ(corners(tangent_crack, Side::exterior), (Angles{0, 360}));
}

TEST(Boundary, ARingHasItsInnerLoopFirst) {
  const Boundary ring(square_with({line(-0.5, 0.5)}));
  EXPECT_EQ(corners(ring, Side::between, 0), (Angles{360, 360}));
  EXPECT_EQ(corners(ring, Side::between, 1), (Angles{90, 90, 90, 90}));
}

TEST(Boundary, ASnowflakeOfManyCornersIsTraced) {
  std::vector<Point> points{0, 1, std::polar(1.0, pi / 3)};
  while (points.size() < 12288) {
    std::vector<Point> finer;
    for (std::size_t k = 0; k < points.size(); ++k) {
      const Point z = points[k], third = (points[(k + 1) % points.size()] - z) / 3.0;
      finer.insert(finer.end(),
                   {z, z + third, z + third + third * std::polar(1.0, -pi / 3), z + 2.0 * third});
    }
    points = finer;
  }
  const Region region = trace_region(polygon(points), Side::interior);
  EXPECT_EQ(region.loops[0].size(), 12288U);
  EXPECT_LT(std::abs(Locator(region).deep_point() - Point(0.5, std::sqrt(3) / 6)), 1e-12);
}

/// A few lines and arcs on a small lattice, where they often touch, end on each other or overlap,
/// carried to factor · z + shift. Returns the corners, or -1 if the drawing is refused.
Angles lattice_drawing(unsigned seed, Point factor, Point shift) {
  std::mt19937 random(seed);
  const auto point = [&] {
    const auto index = static_cast<int>(random() % 9);
    return factor * Point(index % 3, std::floor(index / 3.0)) + shift;
  };
  std::vector<Curve> curves;
  for (unsigned k = 0; k < 2 + seed % 3; ++k) {
    const Point a = point(), b = point();
    const int quarters = static_cast<int>(random() % 12) - 4;
    curves.push_back(quarters > 4 ? line(a, b) : Curve::arc(b, a, quarters * pi / 2));
  }
  try {
    const Region region = trace_region(Boundary(curves), Side::exterior);
    Angles angles;
    for (const Edge& edge : region.loops[0]) {
      if (edge.angle != pi) angles.push_back(std::round(edge.angle * 1e4));
    }
    std::sort(angles.begin(), angles.end());
    return angles;
  } catch (const InputError&) {
    return {-1};
  }
}

TEST(Boundary, ContactsDoNotDependOnPositionDirectionOrScale) {
  int accepted = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    const Angles expected = lattice_drawing(seed, 1, 0);
    accepted += static_cast<int>(expected != Angles{-1});
    EXPECT_EQ(lattice_drawing(seed, std::polar(1e-6, 0.7), 0), expected) << seed;
    EXPECT_EQ(lattice_drawing(seed, std::polar(1e6, 2.0), {3e9, -2e9}), expected) << seed;
  }
  EXPECT_GT(accepted, 50);
}

TEST(Boundary, CrossingsAreRefusedWithTagsAndPlace) {
  EXPECT_TRUE(refuses(
      [] {
        Boundary({line(0, {2, 2}, 7), line({0, 2}, 2, 9)});
      },
      {"crosses", "curve 7", "curve 9", "(1, 1)"}));
  EXPECT_TRUE(refuses([] { closed_curve([](double t) { return std::polar(0.9 - cos(t), t); }); },
                      {"crosses itself"}));
  EXPECT_TRUE(refuses([] { Boundary({circle(0, 1), circle(0.5, 0.5 + 1e-9)}); }, {"crosses"}));
  EXPECT_TRUE(refuses([] { closed_curve([](double t) { return Point(cos(t), sin(2 * t)); }); },
                      {"crosses itself"}));
  EXPECT_TRUE(refuses([] { Boundary({line(0, 1), line(0, 1), line(1, 0)}); }, {"crosses"}));
  // Both splines have a knot where they cross.
  EXPECT_TRUE(refuses(
      [] {
        Boundary({Curve::spline({-1, 0, 1}), Curve::spline({{0, -1}, 0, {0, 1}})});
      },
      {"crosses", "(0, 0)"}));
  const Boundary bow_tie = polygon({0, {1, -1}, {1, 1}, 0, {-1, -1}, {-1, 1}});
  for (const Side side : {Side::exterior, Side::interior}) {
    EXPECT_TRUE(refuses([&] { trace_region(bow_tie, side); }, {"crosses itself", "(0, 0)"}));
  }
}

TEST(Boundary, ATangleIsRefusedBeforeItTakesQuadraticTime) {
  std::vector<Point> points;
  points.reserve(60000);
  for (int k = 0; k < 60000; ++k)
    points.push_back(std::polar(k % 2 == 0 ? 1.0 : 9.0, k * pi / 30000));
  EXPECT_TRUE(refuses([&] { polygon(points); }, {"too tangled"}));
}

TEST(Boundary, WhatBoundsNoRegionIsRefused) {
  const auto trace = [](const std::vector<Curve>& curves, Side side) {
    return [=] { trace_region(Boundary(curves), side); };
  };
  EXPECT_TRUE(refuses(trace({}, Side::exterior), {"empty"}));
  EXPECT_TRUE(refuses(trace({line(1, 1)}, Side::exterior), {"empty"}));
  EXPECT_TRUE(refuses(trace({line(0, 1, 3)}, Side::interior), {"open", "curve 3 ends at (1, 0)"}));
  EXPECT_TRUE(
      refuses([] { closed_curve([](double t) { return std::polar(1.0, 0.9 * t); }); }, {"open"}));
  EXPECT_TRUE(refuses(trace(square_with({line(0, 1, 5)}), Side::exterior), {"curve 5", "inside"}));
  EXPECT_TRUE(refuses(trace(square_with({line(1, 2, 5)}), Side::interior), {"curve 5", "outside"}));
  EXPECT_TRUE(
      refuses(trace(square_with({line(-1, 1, 5)}), Side::interior), {"2 separate", "curve 5"}));
  EXPECT_TRUE(refuses(trace({circle(0, 1), circle(3, 1)}, Side::exterior), {"2 parts"}));
  EXPECT_TRUE(refuses(trace({circle(0, 1), circle(3, 1)}, Side::between), {"neither"}));
}

TEST(Locator, FindsTheFootAndSideOnACircleAtAnyDistance) {
  const Locator locator(trace_region(Boundary({circle(0, 1)}), Side::exterior));
  std::mt19937 random(2);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int k = 0; k < 500; ++k) {
    const Point foot = std::polar(1.0, k < 8 ? (k - k % 2) * pi / 4 : 2 * pi * uniform(random));
    const double height = (k % 2 == 0 ? 0.9 : -0.9) * std::pow(1e-13, uniform(random));
    const Foot found = locator.nearest((1 + height) * foot);
    EXPECT_LT(std::abs(found.point - foot), 1e-12);
    EXPECT_NEAR(found.distance, std::abs(height), 4e-15);
    EXPECT_EQ(found.inside, height > 0);
  }
  EXPECT_EQ(locator.within(1.1, 0.2).size(), 2U);
}

TEST(Locator, ChoosesTheSectorThatFacesThePoint) {
  const Region cross = trace_region(
      Boundary({line(0, 1), line(0, -1), line(0, {0, 1}), line(0, {0, -1})}), Side::exterior);
  const Locator locator(cross);
  for (int k = 0; k < 12; ++k) {
    const Point z = std::polar(1e-9, 0.2 + k * pi / 6);
    const Foot foot = locator.nearest(z);
    EXPECT_TRUE(foot.inside);
    EXPECT_GT(detail::cross(cross.loops[0][foot.edge].segment.direction(foot.s), z - foot.point),
              0);
  }
}

TEST(Locator, TellsTheSidesApartAroundACusp) {
  const auto z = [](double t) { return std::polar(1 - std::cos(t), t); };
  const Locator locator(trace_region(closed_curve(z), Side::exterior));
  for (const double radius : {1e-3, 1e-6, 1e-10}) {
    EXPECT_TRUE(locator.nearest(radius * 1e3).inside);
    for (int k = 1; k < 16; ++k)
      EXPECT_FALSE(locator.nearest(std::polar(radius, k * pi / 8)).inside);
  }
}

TEST(Locator, TheDeepPointOfAnLShapeIsNearItsLargestCircle) {
  const Locator locator(
      trace_region(polygon({0, 2, {2, 1}, {1, 1}, {1, 2}, {0, 2}}), Side::interior));
  const Foot foot = locator.nearest(locator.deep_point());
  EXPECT_TRUE(foot.inside);
  EXPECT_GT(foot.distance, 0.95 * (2 - std::sqrt(2)));
}

}  // namespace
}  // namespace confmap::detail
