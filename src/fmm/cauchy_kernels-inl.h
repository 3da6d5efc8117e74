// Highway includes this file once for each instruction set.
#if defined(CONFMAP_FMM_CAUCHY_KERNELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CONFMAP_FMM_CAUCHY_KERNELS_INL_H
#undef CONFMAP_FMM_CAUCHY_KERNELS_INL_H
#else
#define CONFMAP_FMM_CAUCHY_KERNELS_INL_H
#endif

#include "fmm/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace confmap::detail::HWY_NAMESPACE {

// Cauchy sums at one point. The lanes hold consecutive sources or terms, and are added at the end.

HWY_INLINE SumPair total(Pair sums) { return {total(sums.first), total(sums.second)}; }

HWY_INLINE Pair add_quotients(const Sources& sources, int j, Complexes inverse_offset, Pair sums) {
  const Complexes quotient = load(sources.weights, j) * inverse_offset;
  return {mul_add(load(sources.values, j), quotient, sums.first), sums.second + quotient};
}

inline SumPair cauchy(const Sources& sources, const Neighborhood& around, Point point) {
  const Complexes z = splat(point);
  Pair sums{};
  for (const Run& run : around.runs) {
    int j = run.begin;
    for (; j + lanes <= run.end; j += lanes) {
      sums = add_quotients(sources, j, inverse(load(sources.points, j) - z), sums);
    }
    if (j < run.end) {
      const Complexes tail = only(before(j, run.end), inverse(load(sources.points, j) - z));
      sums = add_quotients(sources, j, tail, sums);
    }
  }
  for (const Field& field : around.fields) {
    const Argument argument = argument_of(field, z);
    const Powers powers = powers_of(argument.t);
    int k = (field.terms - 1) / lanes * lanes;
    Pair series = load_terms(field.coefficients, k);
    for (k -= lanes; k >= 0; k -= lanes) {
      series = mul_add(series, powers.step, load_terms(field.coefficients, k));
    }
    sums = mul_add(series, powers.current * argument.scale, sums);
  }
  return total(sums);
}

struct PairJet {
  Pair value;
  Pair derivative;
};

/// With F = Σ c_k t^k and G = Σ k c_k t^k, a local expansion has the derivative G / (t r), and a
/// multipole expansion (F + G) / (c - z)².
HWY_INLINE void add_field_jet(const Field& field, Complexes z, PairJet& sums) {
  Argument argument = argument_of(field, z);
  if (field.series == Series::local) {
    const Mask at_center = squared_length(argument.t) < splat(1e-40);
    argument.t = select(at_center, splat(Point(1e-20)), argument.t);
  }
  Powers powers = powers_of(argument.t);
  Pair f{};
  Pair g{};
  for (int k = 0; k < field.terms; k += lanes, advance(powers)) {
    const Pair term = load_terms(field.coefficients, k) * powers.current;
    f = f + term;
    g = g + term * count_from(k);
  }
  sums.value = mul_add(f, argument.scale, sums.value);
  if (field.series == Series::local) {
    sums.derivative = mul_add(g, inverse(argument.t * splat(field.disc.radius)), sums.derivative);
  } else {
    sums.derivative = mul_add(f + g, argument.scale * argument.scale, sums.derivative);
  }
}

HWY_INLINE Pair without_offset(Pair sums, Complexes offset) {
  return {sums.first - offset * sums.second, sums.second};
}

inline SumJet cauchy_jet(const Sources& sources, const Neighborhood& around, Point point,
                         Point pole, Point value_offset) {
  const Complexes z = splat(point);
  const Complexes offset = splat(value_offset);
  PairJet sums{};
  for (const Field& field : around.fields) add_field_jet(field, z, sums);
  sums = {without_offset(sums.value, offset), without_offset(sums.derivative, offset)};

  Pair residue{};
  for (const Run& run : around.runs) {
    for (int j = run.begin; j < run.end; j += lanes) {
      const Complexes y = load(sources.points, j);
      const Complexes weight = load(sources.weights, j);
      const Complexes value = load(sources.values, j) - offset;
      const Mask inside = before(j, run.end);
      const Mask left_out =
          hn::And(inside, hn::And(y.re == splat(pole.real()), y.im == splat(pole.imag())));
      const Complexes inverse_offset = only(hn::AndNot(left_out, inside), inverse(y - z));
      const Pair strengths{weight * value, weight};
      const Pair terms = strengths * inverse_offset;
      sums = {sums.value + terms, mul_add(terms, inverse_offset, sums.derivative)};
      residue = residue + Pair{only(left_out, strengths.first), only(left_out, weight)};
    }
  }
  return {total(sums.value), total(sums.derivative), total(residue)};
}

inline int nearest(const Sources& sources, Slice<Run> runs, Point point) {
  const Complexes z = splat(point);
  Reals least = splat(infinity);
  Reals index = splat(-1.0);
  for (const Run& run : runs) {
    for (int j = run.begin; j < run.end; j += lanes) {
      const Reals distance = squared_length(load(sources.points, j) - z);
      const Mask nearer = hn::And(before(j, run.end), distance < least);
      least = hn::IfThenElse(nearer, distance, least);
      index = hn::IfThenElse(nearer, count_from(j), index);
    }
  }
  const Reals winners = hn::IfThenElse(least == hn::MinOfLanes(Tag(), least), index, splat(-1.0));
  return static_cast<int>(hn::GetLane(hn::MaxOfLanes(Tag(), winners)));
}

}  // namespace confmap::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
