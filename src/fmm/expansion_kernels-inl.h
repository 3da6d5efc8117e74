// Highway includes this file once for each instruction set.
#if defined(CONFMAP_FMM_EXPANSION_KERNELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CONFMAP_FMM_EXPANSION_KERNELS_INL_H
#undef CONFMAP_FMM_EXPANSION_KERNELS_INL_H
#else
#define CONFMAP_FMM_EXPANSION_KERNELS_INL_H
#endif

#include "fmm/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace confmap::detail::HWY_NAMESPACE {

// Kernels that make and move expansions. Their lanes hold consecutive terms.

/// Adds weight · t^k, times what Strengths says, to each term k.
template <Strengths Kind>
HWY_INLINE void add_source_terms(Complexes weight, Complexes value, Complexes t, int terms,
                                 TermBlock* HWY_RESTRICT out) {
  Powers powers = powers_of(t);
  powers.current = powers.current * weight;
  for (int k = 0; k < terms; k += lanes, advance(powers)) {
    const Pair sums = load_terms(out, k);
    const Complexes p = powers.current;
    if (Kind == Strengths::value_and_one) {
      store_terms({mul_add(p, value, sums.first), sums.second + p}, out, k);
    } else {
      store_terms({mul_add(p, value.re, sums.first), mul_add(p, value.im, sums.second)}, out, k);
    }
  }
}

/// a_k = Σ_j q_j ((y_j - c) / r)^k  and  b_k = Σ_j q_j (r / (y_j - c))^k / (y_j - c).
inline void expand(const Sources& sources, Run run, Series series, const Disc& disc, int terms,
                   TermBlock* HWY_RESTRICT out) {
  const Complexes center = splat(disc.center);
  const Reals scale = splat(series == Series::multipole ? disc.inverse_radius() : disc.radius);
  for (int j = run.begin; j < run.end; ++j) {
    Complexes weight = splat(sources.weights[j]);
    Complexes offset = splat(sources.points[j]) - center;
    if (series == Series::local) {
      offset = inverse(offset);
      weight = weight * offset;
    }
    const Complexes value = splat(sources.values[j]);
    if (sources.strengths == Strengths::value_and_one) {
      add_source_terms<Strengths::value_and_one>(weight, value, offset * scale, terms, out);
    } else {
      add_source_terms<Strengths::parts_of_value>(weight, value, offset * scale, terms, out);
    }
  }
}

/// Adds `Width` vectors of terms from l on. Two keep enough sums in flight to hide the latency.
template <int Width>
HWY_INLINE void translate_terms(const Translation& translation, const TermBlock* scaled, int l,
                                Powers& post, TermBlock* HWY_RESTRICT out) {
  // The matrices between parent and child are triangular.
  const int first = translation.kind == Translation::local_to_local ? l : 0;
  const int last = translation.kind == Translation::multipole_to_multipole
                       ? HWY_MIN(l + Width * lanes, translation.terms_in)
                       : translation.terms_in;
  Pair low{};
  Pair high{};
  for (int k = first; k < last; ++k) {
    const Pair term = splat_term(scaled, k);
    const double* row = translation.binomials + k * max_terms + l;
    low = mul_add(term, load(row), low);
    if (Width == 2) high = mul_add(term, load(row + lanes), high);
  }
  store_terms(mul_add(low, post.current, load_terms(out, l)), out, l);
  advance(post);
  if (Width == 2) {
    store_terms(mul_add(high, post.current, load_terms(out, l + lanes)), out, l + lanes);
    advance(post);
  }
}

inline void translate(const Translation& translation, const TermBlock* in, TermBlock* out) {
  Expansion scaled;
  Powers pre = powers_of(splat(translation.pre));
  Powers post = powers_of(splat(translation.post));
  post.current = post.current * splat(translation.scale);
  for (int k = 0; k < translation.terms_in; k += lanes, advance(pre)) {
    store_terms(load_terms(in, k) * pre.current, scaled.data(), k);
  }
  int l = 0;
  for (; l + lanes < translation.terms_out; l += 2 * lanes) {
    translate_terms<2>(translation, scaled.data(), l, post, out);
  }
  if (l < translation.terms_out) translate_terms<1>(translation, scaled.data(), l, post, out);
}

}  // namespace confmap::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
