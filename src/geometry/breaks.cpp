// A break is found in two steps. High differences lead to a bracket in which rounding hides it. The
// polynomials on the bracket's two sides then differ by c (t - t*)^m, and a root of the derivative
// of order m - 1 gives t* far more sharply than values can.

#include "geometry/breaks.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace confmap::detail {
namespace {

/// Jumps in derivatives above this order are left to high-degree fits.
constexpr std::size_t max_jump_order = 6;

using Derivatives = std::array<Point, max_jump_order + 2>;

struct Bracket {
  double center = 0;
  double radius = 0;
  bool singular = false;  ///< The differences fell far more slowly than a smooth function's.
};

/// Halves [a, b] again and again about its largest difference of this order, down to the noise.
std::optional<Bracket> zoom(Sampler& z, double a, double b, int order, double least_noise) {
  const int intervals = 3 * order;
  std::optional<Bracket> bracket;
  std::vector<double> peaks;
  std::vector<Point> values;
  while (!z.is_indivisible(a, b)) {
    const double step = (b - a) / intervals;
    double stride = 0;
    values.resize(intervals + 1);
    for (int k = 0; k <= intervals; ++k) {
      values[k] = z(a + k * step);
      if (k > 0) stride = std::max(stride, length(values[k] - values[k - 1]));
    }
    take_differences(values, order);
    const auto peak = std::max_element(values.begin(), values.end(),
                                       [](Point p, Point q) { return dot(p, p) < dot(q, q); });
    const double noise = std::max(least_noise, z.noise(a, b, stride / step));
    if (length(*peak) <= std::ldexp(noise, order)) break;
    peaks.push_back(length(*peak));

    // The peak is centred on a break, unless the samples end too soon.
    const int at = static_cast<int>(peak - values.begin());
    const bool outermost = at == 0 || at == intervals - order;
    bracket = {a + (at + 0.5 * order) * step, (outermost ? 0.5 : 0.25) * order * step,
               peaks.size() > 3 && peaks[peaks.size() - 4] < 1e4 * peaks.back()};
    a += std::clamp(at - order / 4, 0, intervals / 2) * step;
    b = a + 0.5 * intervals * step;
  }
  return bracket;
}

/// The fit from `edge` towards `limit` that gives the best derivatives at `edge`. Their errors grow
/// with degree² / width.
std::optional<Fit> one_sided_fit(Sampler& z, double edge, double limit, double least_width) {
  std::optional<Fit> best;
  double best_score = infinity;
  for (double reach = limit - edge; std::abs(reach) >= least_width; reach /= 2) {
    const double a = std::min(edge, edge + reach), b = std::max(edge, edge + reach);
    if (16 / (b - a) >= best_score || z.is_indivisible(a, b)) break;
    std::optional<Fit> fit = z.fit(a, b);
    if (!fit) continue;
    const double score = static_cast<double>(fit->series.size() * fit->series.size()) / (b - a);
    if (score < best_score) {
      best_score = score;
      best = std::move(fit);
    }
  }
  return best;
}

/// The derivatives at t, in units of t / `unit`, of a series on the fit's interval.
Derivatives derivatives(Series series, const Fit& fit, double t, double unit) {
  const double half = 0.5 * (fit.last - fit.first);
  Derivatives result;
  double factor = 1;
  for (Point& derivative : result) {
    derivative = factor * evaluate(series, (t - fit.first) / half - 1).value;
    series = differentiate(series);
    factor *= unit / half;
  }
  return result;
}

/// What the first term that the fit leaves out can add to its derivatives.
Derivatives uncertainties(const Fit& fit, double t, double unit) {
  Series omitted(fit.series.size() + 1);
  omitted.back() = fit.noise;
  return derivatives(omitted, fit, t, unit);
}

/// The derivative of this order at `offset`, by Taylor's formula.
Point shifted(const Derivatives& at_zero, std::size_t order, double offset) {
  Point sum;
  for (std::size_t k = at_zero.size(); k-- > order;) {
    sum = at_zero[k] + sum * (offset / static_cast<double>(k - order + 1));
  }
  return sum;
}

/// Where in the bracket the two sides meet with as many equal derivatives as they have.
std::optional<double> meeting_point(const Fit& left, const Fit& right, const Bracket& bracket) {
  const double t = bracket.center, unit = bracket.radius;
  Derivatives jump = derivatives(right.series, right, t, unit);
  const Derivatives before = derivatives(left.series, left, t, unit);
  const Derivatives left_doubt = uncertainties(left, t, unit);
  const Derivatives right_doubt = uncertainties(right, t, unit);
  for (std::size_t k = 0; k < jump.size(); ++k) jump[k] -= before[k];
  jump[0] += right.start - left.start;
  const auto doubt = [&](std::size_t k) { return length(left_doubt[k]) + length(right_doubt[k]); };

  for (std::size_t order = max_jump_order; order > 0; --order) {
    if (!(length(jump[order]) > 2 * doubt(order))) continue;
    double offset = 0;
    for (int step = 0; step < 4; ++step) {
      offset -= (shifted(jump, order - 1, offset) / shifted(jump, order, offset)).real();
    }
    bool meets = std::abs(offset) <= 1.5;
    for (std::size_t k = 0; meets && k < order; ++k) {
      meets = length(shifted(jump, k, offset)) <= 8 * doubt(k);
    }
    if (meets) return t + offset * unit;
  }
  return std::nullopt;
}

/// One break inside [a, b], on which no polynomial fits.
std::optional<double> find_break(Sampler& z, double a, double b) {
  const double noise = z.measure_noise(a, b);
  const std::optional<Bracket> bracket = zoom(z, a, b, 8, noise);
  if (!bracket) return std::nullopt;
  const double radius = bracket->radius;
  const double low = bracket->center - radius, high = bracket->center + radius;
  if (low - a < radius || b - high < radius) return std::nullopt;
  if (const std::optional<Fit> left = one_sided_fit(z, low, a, radius)) {
    if (const std::optional<Fit> right = one_sided_fit(z, high, b, radius)) {
      if (const std::optional<double> t = meeting_point(*left, *right, *bracket)) return t;
    }
  }
  if (!bracket->singular) return std::nullopt;
  // A fractional power. Low differences have less noise, and come closer to it.
  return zoom(z, low, high, 2, noise).value_or(*bracket).center;
}

/// Adds the parameters at which the fit's speed vanishes, by Gauss-Newton from each sampled dip.
void add_stationary_points(const Fit& fit, std::vector<Break>& breaks) {
  if (fit.series.size() < 3) return;
  const Series velocity = differentiate(fit.series);
  const int intervals = 2 * static_cast<int>(fit.series.size());
  const double spacing = 2.0 / intervals;
  // The second bound keeps out fits to a fractional power that are little larger than their noise.
  const double least_speed = std::min(intervals * intervals * fit.noise,
                                      1e-7 * (length(fit.series[1]) + length(fit.series[2])));
  for (int k = 0; k <= intervals; ++k) {
    double x = k * spacing - 1;
    Jet jet = evaluate(velocity, x);
    if (!(length(jet.value) < spacing * length(jet.derivative))) continue;
    for (int step = 0; step < 30 && jet.derivative != Point(); ++step) {
      x = std::clamp(x - (jet.value / jet.derivative).real(), -1.0, 1.0);
      jet = evaluate(velocity, x);
    }
    if (length(jet.value) <= least_speed) {
      breaks.push_back({fit.first + 0.5 * (x + 1) * (fit.last - fit.first), true});
    }
  }
}

/// Keeps one of each run of breaks that are the same point, and adds the curve's ends.
std::vector<Break> distinct(Sampler& z, std::vector<Break> breaks) {
  const auto same = [&](double a, double b) {
    const double slack = 16 * z.noise();
    return z.is_indivisible(a, b) ||
           (length(z(b) - z(a)) <= slack && length(z(a + 0.382 * (b - a)) - z(a)) <= slack &&
            b - a < 1e-4 * (z.last() - z.first()));
  };
  std::sort(breaks.begin(), breaks.end(), [](const Break& a, const Break& b) { return a.t < b.t; });
  std::vector<Break> result{{z.first()}};
  Break last{z.last()};
  for (const Break& next : breaks) {
    if (same(result.back().t, next.t)) {
      result.back().stationary |= next.stationary;
    } else if (same(next.t, last.t)) {
      last.stationary |= next.stationary;
    } else {
      result.push_back(next);
    }
  }
  result.push_back(last);
  return result;
}

}  // namespace

std::vector<Break> find_breaks(Sampler& z) {
  std::vector<Break> breaks;
  std::vector<std::pair<double, double>> pending{{z.first(), z.last()}};
  while (!pending.empty()) {
    const auto [a, b] = pending.back();
    pending.pop_back();
    if (z.is_indivisible(a, b)) continue;
    if (const std::optional<Fit> fit = z.fit(a, b)) {
      add_stationary_points(*fit, breaks);
      continue;
    }
    const std::optional<double> found = find_break(z, a, b);
    if (found) breaks.push_back({*found});
    // Off the middle, since a cut that fell on a break would hide it.
    const double cut = found.value_or(a + 0.4871393 * (b - a));
    pending.emplace_back(cut, b);
    pending.emplace_back(a, cut);
  }
  return distinct(z, std::move(breaks));
}

}  // namespace confmap::detail
