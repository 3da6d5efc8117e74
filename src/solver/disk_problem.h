#pragma once

#include <optional>
#include <vector>

#include "solver/problem.h"

namespace confmap::detail {

/// Algorithm 1 of Wala and Klöckner (2018), with the origin at a point c inside the contour. Its
/// two equations, times ∓2, read
///
///   (I - K) σ = -2 (ζ - c)   outside,        (I - K + M) σ = 2 / conj(ζ - c)   inside.
///
/// With m = (1/2πi) ∮ σ dy / (y - c), the map on the boundary is -(σ + m) / |σ + m| outside and
/// (σ - m) / |σ - m| inside. The modulus is constant: twice the capacity, or 2 over the radius.
class DiskProblem final : public Problem {
 public:
  /// The interior map is turned by `turn` from the one with a positive derivative at c.
  DiskProblem(Side side, Point c, double turn = 0)
      : exterior_(side == Side::exterior), c_(c), turn_(turn) {}

  Point right_hand_side(Point zeta) const;

  /// Finds m and the modulus from σ at the nodes of a rule; the modulus from those whose
  /// `pointwise` is not 0, or from all if that is empty.
  void normalize(const std::vector<Point>& points, const std::vector<Point>& weights,
                 const Density& sigma, const std::vector<char>& pointwise, Solution& solution);

  /// Corrects m and the modulus by the circle that fits the values best. With few nodes, and c off
  /// the body's centre of symmetry, the rule's error in m is the largest of all.
  void recenter(const Density& sigma, Solution& solution);

  /// The map where the density has this value. Its modulus is 1 but for the error.
  Point image(Point sigma) const { return project(sigma - shift_); }

  LayoutNeeds needs() const override { return {{}, {}, {c_}}; }
  Density right_hand_side(const Layout& layout) const override;
  void interpret(const PanelDensity& density, Solution& solution) override;
  double inconsistency(const Span& span, Point sigma) const override;
  Point project(Point sigma) const override { return sigma * gain_; }
  double coordinate(const Span& span, Point sigma) const override;

 private:
  void adopt(Point shift, double modulus, Solution& solution);

  bool exterior_;
  Point c_;
  double turn_;
  Point shift_;
  Point gain_ = 1;
};

/// The same by the trapezoidal rule, if the contour is one smooth closed curve that it suits.
std::optional<Solution> solve_periodic(const std::shared_ptr<const Contour>& contour,
                                       const DiskProblem& problem, const SolverSettings& settings);

}  // namespace confmap::detail
