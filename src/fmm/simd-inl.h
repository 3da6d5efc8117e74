// Highway includes this file once for each instruction set.
#if defined(CONFMAP_FMM_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CONFMAP_FMM_SIMD_INL_H
#undef CONFMAP_FMM_SIMD_INL_H
#else
#define CONFMAP_FMM_SIMD_INL_H
#endif

#include <hwy/highway.h>

#include "fmm/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace confmap::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, block_size>;
using Reals = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr int lanes = hn::MaxLanes(Tag());

HWY_INLINE Reals splat(double x) { return hn::Set(Tag(), x); }
HWY_INLINE Reals load(const double* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Reals x, double* to) { hn::StoreU(x, Tag(), to); }
HWY_INLINE double total(Reals x) { return hn::GetLane(hn::SumOfLanes(Tag(), x)); }

/// first, first + 1, ...
HWY_INLINE Reals count_from(int first) {
  alignas(64) static constexpr double steps[block_size] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(steps) + splat(first);
}

/// The lanes of a vector loaded at `index` that lie before `end`.
HWY_INLINE Mask before(int index, int end) { return count_from(0) < splat(end - index); }

/// A complex number in each lane.
struct Complexes {
  Reals re;
  Reals im;
};

HWY_INLINE Complexes splat(Point z) { return {splat(z.real()), splat(z.imag())}; }
HWY_INLINE Complexes zeros() { return splat(Point(0)); }
HWY_INLINE Point total(Complexes z) { return {total(z.re), total(z.im)}; }

HWY_INLINE Complexes load(const SplitArray& from, int i) {
  return {load(from.real() + i), load(from.imag() + i)};
}

/// Reads nothing from `end` on, and gives 0 in those lanes.
HWY_INLINE Complexes load_before(const SplitArray& from, int i, int end) {
  if (i + lanes <= end) return load(from, i);
  double re[lanes] = {};
  double im[lanes] = {};
  hn::SafeCopyN(end - i, Tag(), from.real() + i, re);
  hn::SafeCopyN(end - i, Tag(), from.imag() + i, im);
  return {load(re), load(im)};
}

HWY_INLINE Complexes operator+(Complexes a, Complexes b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Complexes operator-(Complexes a, Complexes b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Complexes operator*(Complexes a, Reals b) { return {a.re * b, a.im * b}; }
HWY_INLINE Complexes operator*(Complexes a, Complexes b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}

/// a b + c
HWY_INLINE Complexes mul_add(Complexes a, Complexes b, Complexes c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

HWY_INLINE Complexes mul_add(Complexes a, Reals b, Complexes c) {
  return {hn::MulAdd(a.re, b, c.re), hn::MulAdd(a.im, b, c.im)};
}

HWY_INLINE Complexes conjugate(Complexes z) { return {z.re, hn::Neg(z.im)}; }
HWY_INLINE Reals squared_length(Complexes z) { return hn::MulAdd(z.re, z.re, z.im * z.im); }
HWY_INLINE Complexes inverse(Complexes z) {
  return conjugate(z) * (splat(1.0) / squared_length(z));
}

HWY_INLINE Complexes select(Mask mask, Complexes yes, Complexes no) {
  return {hn::IfThenElse(mask, yes.re, no.re), hn::IfThenElse(mask, yes.im, no.im)};
}

HWY_INLINE Complexes only(Mask mask, Complexes z) {
  return {hn::IfThenElseZero(mask, z.re), hn::IfThenElseZero(mask, z.im)};
}

/// One entry for each of the two sums.
struct Pair {
  Complexes first;
  Complexes second;
};

HWY_INLINE Pair operator+(Pair a, Pair b) { return {a.first + b.first, a.second + b.second}; }
HWY_INLINE Pair operator*(Pair a, Reals b) { return {a.first * b, a.second * b}; }
HWY_INLINE Pair operator*(Pair a, Complexes b) { return {a.first * b, a.second * b}; }

template <class Factor>
HWY_INLINE Pair mul_add(Pair a, Factor b, Pair c) {
  return {mul_add(a.first, b, c.first), mul_add(a.second, b, c.second)};
}

/// Coefficients k, k + 1, ... of an expansion, for k a multiple of the lanes.
HWY_INLINE Pair load_terms(const TermBlock* from, unsigned k) {
  const auto& part = from[k / block_size].part;
  const unsigned i = k % block_size;
  return {{load(part[0] + i), load(part[1] + i)}, {load(part[2] + i), load(part[3] + i)}};
}

HWY_INLINE void store_terms(Pair terms, TermBlock* to, unsigned k) {
  auto& part = to[k / block_size].part;
  const unsigned i = k % block_size;
  store(terms.first.re, part[0] + i);
  store(terms.first.im, part[1] + i);
  store(terms.second.re, part[2] + i);
  store(terms.second.im, part[3] + i);
}

/// Coefficient k in every lane.
HWY_INLINE Pair splat_term(const TermBlock* from, unsigned k) {
  const auto& part = from[k / block_size].part;
  const unsigned i = k % block_size;
  return {{splat(part[0][i]), splat(part[1][i])}, {splat(part[2][i]), splat(part[3][i])}};
}

/// Runs through the powers of one number, a vector at a time.
struct Powers {
  Complexes current;  ///< t^k, t^(k + 1), ...
  Complexes step;     ///< t^lanes
};

/// Lane i is the product of the t^(2^b) over the bits b of i.
HWY_INLINE Powers powers_of(Complexes t) {
  alignas(64) static constexpr double bits[3][block_size] = {
      {0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}};
  const Complexes one = splat(Point(1));
  Complexes product = one;
  for (int b = 0; (1 << b) < lanes; ++b) {
    const Complexes factor = select(load(bits[b]) > splat(0.0), t, one);
    product = b == 0 ? factor : product * factor;
    t = t * t;
  }
  return {product, t};
}

HWY_INLINE void advance(Powers& powers) { powers.current = powers.current * powers.step; }

/// An expansion at z is  scale · Σ_k coefficient_k t^k.
struct Argument {
  Complexes t;
  Complexes scale;
};

HWY_INLINE Argument argument_of(const Field& field, Complexes z) {
  const Complexes center = splat(field.disc.center);
  if (field.series == Series::local) {
    return {(z - center) * splat(field.disc.inverse_radius()), splat(Point(1))};
  }
  const Complexes scale = inverse(center - z);
  return {scale * splat(-field.disc.radius), scale};
}

}  // namespace confmap::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
