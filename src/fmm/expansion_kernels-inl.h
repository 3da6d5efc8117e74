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

// Kernels that make expansions, with sources in the lanes, and that move them, with terms there.

/// A vector of sources on its way through the terms.
struct RunningTerm {
  Complexes term;  ///< weight · t^k
  Complexes t;
  Complexes value;
};

HWY_INLINE RunningTerm first_term(const Sources& sources, int j, int end, Series series,
                                  const Disc& disc) {
  const Mask inside = before(j, end);
  const Complexes weight = only(inside, load(sources.weights, j));
  // Values past the end belong to another cluster, which another thread may be setting.
  const Complexes value = load_before(sources.values, j, end);
  const Complexes offset = load(sources.points, j) - splat(disc.center);
  if (series == Series::multipole) {
    return {weight, only(inside, offset * splat(disc.inverse_radius())), value};
  }
  const Complexes inverse_offset = only(inside, inverse(offset));
  return {weight * inverse_offset, inverse_offset * splat(disc.radius), value};
}

template <Strengths Kind>
HWY_INLINE void add_terms(RunningTerm* HWY_RESTRICT running, int count, unsigned terms,
                          TermBlock* HWY_RESTRICT out) {
  for (unsigned k = 0; k < terms; ++k) {
    Pair sums{};
    for (int i = 0; i < count; ++i) {
      const Complexes term = running[i].term;
      const Complexes value = running[i].value;
      if (Kind == Strengths::value_and_one) {
        sums = {mul_add(term, value, sums.first), sums.second + term};
      } else {
        sums = {mul_add(term, value.re, sums.first), mul_add(term, value.im, sums.second)};
      }
      running[i].term = term * running[i].t;
    }
    auto& part = out[k / block_size].part;
    part[0][k % block_size] += total(sums.first.re);
    part[1][k % block_size] += total(sums.first.im);
    part[2][k % block_size] += total(sums.second.re);
    part[3][k % block_size] += total(sums.second.im);
  }
}

/// a_k = Σ_j q_j ((y_j - c) / r)^k  and  b_k = Σ_j q_j (r / (y_j - c))^k / (y_j - c).
inline void expand(const Sources& sources, Run run, Series series, const Disc& disc, int terms,
                   TermBlock* out) {
  constexpr int capacity = 64 / lanes;
  RunningTerm running[capacity];
  for (int j = run.begin; j < run.end;) {
    int count = 0;
    for (; count < capacity && j < run.end; j += lanes) {
      running[count++] = first_term(sources, j, run.end, series, disc);
    }
    if (sources.strengths == Strengths::value_and_one) {
      add_terms<Strengths::value_and_one>(running, count, terms, out);
    } else {
      add_terms<Strengths::parts_of_value>(running, count, terms, out);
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
