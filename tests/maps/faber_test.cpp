#include <gtest/gtest.h>

#include "maps/exact_maps.h"

namespace confmap::testing {
namespace {

/// The Faber polynomials of z = c0 + w + c / w, scaled Chebyshev polynomials: p_m = w^m + (c /
/// w)^m.
std::vector<Point> chebyshev(int degree, double c0, double c) {
  std::vector<Point> before{2};
  std::vector<Point> current{-c0, 1};
  for (int m = 1; m < degree; ++m) {
    std::vector<Point> next(m + 2);
    for (int k = 0; k <= m; ++k) {
      next[k + 1] += current[k];
      next[k] -= c0 * current[k] + (k < m ? c * before[k] : 0);
    }
    before = std::exchange(current, next);
  }
  return current;
}

void expect_close(const std::vector<Point>& found, const std::vector<Point>& exact,
                  double tolerance) {
  ASSERT_EQ(found.size(), exact.size());
  double size = 1;
  for (const Point value : exact) size = std::max(size, std::abs(value));
  for (std::size_t k = 0; k < exact.size(); ++k)
    EXPECT_LE(std::abs(found[k] - exact[k]), tolerance * size) << k;
}

TEST(Faber, PolynomialsOfAnEllipseAndASegmentAreChebyshevs) {
  const Boundary ellipse =
      closed_curve([](double t) { return 0.25 + std::polar(1.0, t) + std::polar(0.5, -t); });
  for (const auto& [boundary, c] :
       {std::pair(ellipse, 0.5), std::pair(polyline({-1.75, 2.25}), 1.0)}) {
    const ConformalMap map = exterior_map(boundary, with_tolerance(1e-12));
    for (const int degree : {1, 2, 7, 30}) {
      SCOPED_TRACE(degree);
      expect_close(faber_coefficients(map, degree), chebyshev(degree, 0.25, c), 1e-10);
      for (const double radius : {std::sqrt(c), 0.9, 0.99, 1.0, 1.5}) {
        const Point w = std::polar(radius, 0.7);
        expect_close(faber_values(map, degree, {0.25 + w + c / w}),
                     {std::pow(w, degree) + std::pow(c / w, degree)}, 1e-10);
      }
    }
  }
}

// The unit disk about a has 1 / f = (1 - a²) / (z - a) - a.
TEST(Faber, LaurentPolynomialsOfAnOffCentreDiskAreBinomials) {
  const double a = 0.4;
  const ConformalMap map =
      interior_map(Boundary({Curve::arc(0, 1, 2 * std::acos(-1.0))}), a, with_tolerance(1e-12));
  for (const int degree : {1, 4, 20}) {
    std::vector<Point> exact(degree + 1);
    double binomial = 1;
    for (int k = 1; k <= degree; ++k) {
      binomial *= (degree - k + 1.0) / k;
      exact[k] = binomial * std::pow(1 - a * a, k) * std::pow(-a, degree - k);
    }
    expect_close(faber_coefficients(map, degree), exact, 1e-10);
    for (const Point z : {Point(2, 1), Point(0, 1.01), Point(0, 1), Point(-0.3, 0.5)}) {
      expect_close(faber_values(map, degree, {z}),
                   {std::pow((1 - a * a) / (z - a) - a, degree) - std::pow(-a, degree)}, 1e-10);
    }
  }
}

TEST(Faber, ValuesByThePotentialAgreeWithTheCoefficientsAtCorners) {
  const ConformalMap map = exterior_map(polygon({0, 2, {2, 1}, {1, 1}, {1, 2}, {0, 2}}));
  const std::vector<Point> coefficients = faber_coefficients(map, 5);
  const Point z(0.99, 0.98);
  Point sum;
  for (int k = 5; k >= 0; --k) sum = sum * z + coefficients[k];
  expect_close(faber_values(map, 5, {z}), {sum}, 1e-9);
}

// The square has dz/dw = √(1 - 1/w⁴); w = (z + √(z² - 4)) / 2 has Catalan's numbers.
TEST(Laurent, CoefficientsMatchKnownSeries) {
  expect_close(inverse_laurent_coefficients(exact_map("square_exterior").compute({}), 9),
               {1, 0, 0, 0, 1.0 / 6, 0, 0, 0, 1.0 / 56}, 1e-10);
  expect_close(laurent_coefficients(exact_map("straight_crack").compute({}), 9),
               {1, 0, -1, 0, -1, 0, -2, 0, -5}, 1e-10);
}

TEST(Faber, RefusesOtherMapsAndDegreesOutOfRange) {
  EXPECT_THROW(faber_coefficients(exact_map("sector").compute({}), 2), InputError);
  EXPECT_THROW(faber_coefficients(exact_map("ellipse").compute({}), -1), InputError);
  EXPECT_THROW(laurent_coefficients(exact_map("epitrochoid").compute({}), 3), InputError);
}

}  // namespace
}  // namespace confmap::testing
