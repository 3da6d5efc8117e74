#include "solver/disk_problem.h"

#include <Eigen/LU>

namespace confmap::detail {

Point DiskProblem::right_hand_side(Point zeta) const {
  return exterior_ ? -2.0 * (zeta - c_) : 2.0 / std::conj(zeta - c_);
}

Density DiskProblem::right_hand_side(const Layout& layout) const {
  Density rhs(layout.node_count());
  for (std::size_t i = 0; i < rhs.size(); ++i) rhs[i] = right_hand_side(layout.node(i));
  return rhs;
}

void DiskProblem::normalize(const std::vector<Point>& points, const std::vector<Point>& weights,
                            const Density& sigma, const std::vector<char>& pointwise,
                            Solution& solution) {
  std::complex<long double> integral;
  std::complex<long double> winding;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point kernel = weights[i] / (points[i] - c_);
    integral += sigma[i] * kernel;
    winding += kernel;
  }
  const Point m(integral / winding);
  const Point shift = exterior_ ? -m : m;

  long double sum = 0;
  long double total = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!pointwise.empty() && pointwise[i] == 0) continue;
    sum += length(weights[i]) * length(sigma[i] - shift);
    total += length(weights[i]);
  }
  adopt(shift, static_cast<double>(sum / total), solution);
}

void DiskProblem::recenter(const Density& sigma, Solution& solution) {
  // One Gauss-Newton step on Σ (|σ - shift| - modulus)².
  const double modulus = 1 / length(gain_);
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d moments = Eigen::Vector3d::Zero();
  for (const Point value : sigma) {
    const double radius = length(value - shift_);
    const Eigen::Vector3d row((value - shift_).real() / radius, (value - shift_).imag() / radius,
                              1);
    normal += row * row.transpose();
    moments += row * (radius - modulus);
  }
  const Eigen::Vector3d step = normal.inverse() * moments;
  adopt(shift_ + Point(step[0], step[1]), modulus + step[2], solution);
}

void DiskProblem::adopt(Point shift, double modulus, Solution& solution) {
  shift_ = shift;
  gain_ = (exterior_ ? -1.0 : std::polar(1.0, turn_)) / modulus;
  solution.canonical = {exterior_ ? Canonical::disk_exterior : Canonical::disk, 1};
  solution.radius = exterior_ ? modulus / 2 : 2 / modulus;
  solution.origin = exterior_ ? c_ - shift : c_;
}

void DiskProblem::interpret(const PanelDensity& density, Solution& solution) {
  const Layout& layout = density.layout;
  std::vector<Point> points = with_room<Point>(layout.node_count());
  std::vector<Point> weights = with_room<Point>(layout.node_count());
  std::vector<char> pointwise;
  for (std::size_t p = 0; p < layout.size(); ++p) {
    const Panel& panel = layout.panels()[p];
    points.insert(points.end(), panel.points.begin(), panel.points.end());
    weights.insert(weights.end(), panel.weights.begin(), panel.weights.end());
    pointwise.insert(pointwise.end(), panel_order, layout.is_inner(p) ? 0 : 1);
  }
  normalize(points, weights, density.weighted, pointwise, solution);
}

double DiskProblem::inconsistency(const Span& /*span*/, Point sigma) const {
  return std::abs(length(image(sigma)) - 1);
}

double DiskProblem::coordinate(const Span& /*span*/, Point sigma) const {
  return exterior_ ? -std::arg(image(sigma)) : std::arg(image(sigma));
}

}  // namespace confmap::detail
