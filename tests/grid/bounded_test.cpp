// Block grids, H-grids and O-grids between two curves.

#include "grid/bodies.h"
#include "grid/checks.h"

namespace confmap::testing {
namespace {

void expect_valid_block_grids(const Boundary& boundary, double area, double perimeter) {
  const ConformalMap map = interior_map(boundary);
  for (int order = 1; order <= 4; ++order) {
    const Mesh mesh = block_grid(map, cells(64, 12, order, order % 2 * 1e-3));
    EXPECT_TRUE(is_sound(mesh)) << order;
    EXPECT_NEAR(measure_quality(mesh).area, area, order == 1 ? 2e-2 : 1e-4);
    EXPECT_NEAR(group_length(mesh, "wall"), perimeter, 1e-2);
  }
}

TEST(BlockGrid, FillsAnLShape) { expect_valid_block_grids(l_shape(), 3, 8); }
TEST(BlockGrid, FillsAHalfDisk) { expect_valid_block_grids(half_disk(), pi / 2, pi + 2); }
TEST(BlockGrid, OpensAnEdgeCrack) {
  expect_valid_block_grids(disk_with_edge_crack(), pi, 2 * pi + 1);
}

TEST(BlockGrid, HasNoDegenerateCentre) {
  const Mesh mesh = block_grid(interior_map(Boundary({circle(0, 1)}), 0), cells(30, 6));
  EXPECT_EQ(mesh.quads.size(), 32U * 6 + 8 * 8);
  EXPECT_EQ(mesh.blocks.at(1).ni, 9U);
  EXPECT_GT(measure_quality(mesh).min_scaled_jacobian, 0.75);
}

TEST(BlockGrid, HasTheFirstHeightAskedWhetherLowOrTall) {
  const ConformalMap map = interior_map(Boundary({circle(0, 1)}), 0);
  for (const double height : {1e-6, 0.1}) {
    EXPECT_NEAR(tallest(block_grid(map, cells(32, 32, 1, height)), 0, 1) / height, 1, 1e-3);
  }
}

TEST(BlockGrid, IsSymmetricInASymmetricRegion) {
  EXPECT_TRUE(
      is_symmetric(block_grid(interior_map(l_shape(), Point(0.5, 0.5)), cells(64, 8)), 0, {1, 1}));
  const ConformalMap map = interior_map(half_disk());
  for (int around = 48; around <= 96; around += 4) {
    EXPECT_TRUE(is_symmetric(block_grid(map, cells(around, 8)), 0, {0, 1})) << around;
  }
}

TEST(BlockGrid, IsValidInRandomPolygons) {
  std::mt19937 random(11);
  for (int trial = 0; trial < 6; ++trial) {
    const ConformalMap map = interior_map(random_star(random));
    EXPECT_TRUE(is_sound(block_grid(map, cells(48, 12, 1 + trial % 4)))) << trial;
  }
}

TEST(HGrid, InAnAnnularSectorIsPolar) {
  const Point i(0, 1);
  const Boundary sector({Curve::line(1, 2), Curve::arc(0, 2, pi / 2), Curve::line(2. * i, i),
                         Curve::arc(0, i, -pi / 2).with_label({4, {{9, "inner"}}})});
  const Mesh mesh = h_grid(rectangle_map(sector, {1, 2, 2. * i, i}), cells(12, 4, 2));
  EXPECT_TRUE(is_sound(mesh));
  ASSERT_EQ(mesh.quads.size(), 12U * 4);
  for (std::size_t a = 0; a <= 12; ++a) {
    for (std::size_t b = 0; b <= 4; ++b) {
      EXPECT_NEAR(std::arg(block_node(mesh, a, b)), pi * a / 24, 1e-8);
      EXPECT_NEAR(std::abs(block_node(mesh, a, b)), std::abs(block_node(mesh, 0, b)), 1e-9);
    }
  }
  EXPECT_NEAR(group_length(mesh, "left"), 1, 1e-12);
  EXPECT_NEAR(group_length(mesh, "right"), 1, 1e-12);
  EXPECT_NEAR(group_length(mesh, "bottom"), pi, 1e-2);
  EXPECT_NEAR(group_length(mesh, "inner"), pi / 2, 1e-2);
}

TEST(HGrid, ClustersTowardsEachSide) {
  const std::array<Point, 4> corners{Point(0, 1), 0, 3, Point(3, 1)};
  GridOptions options = cells(40, 40, 1, 1e-3);
  options.side_heights = {1e-2, 0, 2e-3, 1e-4};
  const Mesh mesh =
      h_grid(rectangle_map(polygon({corners.begin(), corners.end()}), corners), options);
  EXPECT_TRUE(is_sound(mesh));
  ASSERT_EQ(mesh.quads.size(), 40U * 40);
  EXPECT_NEAR(block_node(mesh, 1, 5).real(), 1e-2, 1e-5);
  EXPECT_NEAR(block_node(mesh, 39, 5).real(), 3 - 2e-3, 1e-6);
  EXPECT_NEAR(tallest(mesh, 0, 1), 1e-3, 1e-6);
  EXPECT_NEAR(tallest(mesh, 40, 39), 1e-4, 1e-7);
}

TEST(HGrid, IsValidAtSmoothReentrantAndSlantedCorners) {
  const Point i(0, 1);
  const std::vector<std::pair<ConformalMap, double>> regions{
      {rectangle_map(Boundary({circle(0, 1)}), {i, -1, -i, 1}), pi},
      {rectangle_map(l_shape(), {0, 2, 1. + i, 2. * i}), 3},
      {rectangle_map(polygon({0, 3, 4. + i, 1. + i}), {1. + i, 0, 3, 4. + i}), 3},
      {rectangle_map(polygon({0.5 * i, 2. + 0.5 * i, 2, 8, 8. + i, i}), {i, 0.5 * i, 8, 8. + i}),
       7}};
  for (const auto& [map, area] : regions) {
    for (int order = 1; order <= 4; ++order) {
      const Mesh mesh = h_grid(map, cells(32, 24, order, order % 2 * 2e-3));
      EXPECT_TRUE(is_sound(mesh)) << area << ' ' << order;
      EXPECT_NEAR(measure_quality(mesh).area, area, order == 1 ? 2e-2 : 1e-4);
    }
  }
}

TEST(HGrid, SaysSoWhenAnAcuteCornerExceedsTheFirstHeight) {
  const std::array<Point, 4> corners{Point(3, 1), 0, 8, Point(8, 1)};
  const Mesh mesh = h_grid(rectangle_map(polygon({corners.begin(), corners.end()}), corners),
                           cells(32, 32, 1, 1e-4));
  EXPECT_TRUE(is_sound(mesh));
  ASSERT_FALSE(mesh.notes.empty());
  EXPECT_NE(mesh.notes.back().find("instead of 0.0001"), std::string::npos);
}

TEST(HGrid, FillsAChannelAThousandTimesLongerThanWide) {
  const std::array<Point, 4> corners{Point(0.5, 1), 0, 1000, Point(1000.5, 1)};
  const Mesh mesh =
      h_grid(rectangle_map(polygon({corners.begin(), corners.end()}), corners), cells(64, 8, 2));
  EXPECT_TRUE(is_sound(mesh));
  EXPECT_NEAR(measure_quality(mesh).area, 1000, 1e-6);
}

TEST(RingGrid, FitsACylinderInASquare) {
  const ConformalMap map =
      annulus_map(with(sides({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}), circle(0, 0.4)));
  GridOptions options = cells(64, 32, 3, 1e-4);
  options.outer_height = 1e-2;
  const Mesh mesh = o_grid(map, options);
  EXPECT_TRUE(is_sound(mesh));
  EXPECT_TRUE(is_symmetric(mesh, 0, 1));
  EXPECT_EQ(mesh.quads.size(), 64U * 32);
  EXPECT_NEAR(measure_quality(mesh).area, 4 - pi * 0.16, 1e-5);
  EXPECT_NEAR(group_length(mesh, "farfield"), 8, 1e-12);
  EXPECT_NEAR(tallest(mesh, 0, 1), 1e-4, 1e-6);
  EXPECT_NEAR(tallest(mesh, 32, 31), 1e-2, 1e-4);
}

TEST(RingGrid, JoinsCornersThatAreAlmostOpposite) {
  for (const double turn : {0.0, 1e-6, 0.3}) {
    std::vector<Curve> curves = sides({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}});
    const Point a = std::polar(std::sqrt(0.5), pi / 4 + turn);
    for (const Curve& side : sides({a, a * Point(0, 1), -a, a * Point(0, -1)}))
      curves.push_back(side);
    const Mesh mesh = o_grid(annulus_map(Boundary(curves)), cells(64, 8, 2));
    EXPECT_TRUE(is_sound(mesh));
    const Quality quality = measure_quality(mesh);
    EXPECT_NEAR(quality.area, 3, 1e-10);
    EXPECT_LT(quality.max_aspect_ratio, 100);
  }
}

TEST(RingGrid, OpensACrackInABox) {
  const ConformalMap map =
      annulus_map(with(sides({{-2, -1}, {2, -1}, {2, 1}, {-2, 1}}), Curve::line(0, {0.8, 0.6})));
  const Mesh mesh = o_grid(map, cells(64, 16, 2));
  EXPECT_TRUE(is_sound(mesh));
  EXPECT_NEAR(measure_quality(mesh).area, 8, 1e-10);
  EXPECT_NEAR(group_length(mesh, "wall"), 2, 1e-12);
}

}  // namespace
}  // namespace confmap::testing
