#include "solver/dense.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/dense.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace confmap::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;

double inner_product_kernel(const double* x, const double* y, std::size_t size) {
  const Tag d;
  const std::size_t lanes = hn::Lanes(d);
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
  std::size_t i = 0;
  for (; i + 2 * lanes <= size; i += 2 * lanes) {
    even = hn::MulAdd(hn::LoadU(d, x + i), hn::LoadU(d, y + i), even);
    odd = hn::MulAdd(hn::LoadU(d, x + i + lanes), hn::LoadU(d, y + i + lanes), odd);
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
  for (; i < size; ++i) sum += x[i] * y[i];
  return sum;
}

void combination_kernel(const double* const* vectors, const double* factors, std::size_t count,
                        std::size_t first, std::size_t end, double* y) {
  const Tag d;
  const std::size_t lanes = hn::Lanes(d);
  for (std::size_t k = 0; k < count; k += 2) {
    const bool pair = k + 1 < count;
    const double* u = vectors[k];
    const double* v = vectors[pair ? k + 1 : k];
    const double p = factors[k];
    const double q = pair ? factors[k + 1] : 0;
    std::size_t i = first;
    for (; i + lanes <= end; i += lanes) {
      const auto sum = hn::MulAdd(hn::Set(d, p), hn::LoadU(d, u + i), hn::LoadU(d, y + i));
      hn::StoreU(hn::MulAdd(hn::Set(d, q), hn::LoadU(d, v + i), sum), d, y + i);
    }
    for (; i < end; ++i) y[i] += p * u[i] + q * v[i];
  }
}

void product_kernel(MatrixView<const double> a, MatrixView<const double> b, MatrixView<double> c,
                    std::size_t rows, std::size_t inner, std::size_t columns) {
  const Tag d;
  const std::size_t lanes = hn::Lanes(d);
  for (std::size_t j = 0; j < columns; j += 2) {
    const double* b0 = b.data + j * b.stride;
    const double* b1 = b0 + b.stride;
    for (std::size_t i = 0; i < rows; i += 2 * lanes) {
      double* c0 = c.data + j * c.stride + i;
      double* c1 = c0 + c.stride;
      auto top0 = hn::LoadU(d, c0);
      auto top1 = hn::LoadU(d, c1);
      auto bottom0 = hn::LoadU(d, c0 + lanes);
      auto bottom1 = hn::LoadU(d, c1 + lanes);
      for (std::size_t k = 0; k < inner; ++k) {
        const auto top = hn::LoadU(d, a.data + k * a.stride + i);
        const auto bottom = hn::LoadU(d, a.data + k * a.stride + i + lanes);
        top0 = hn::MulAdd(top, hn::Set(d, b0[k]), top0);
        top1 = hn::MulAdd(top, hn::Set(d, b1[k]), top1);
        bottom0 = hn::MulAdd(bottom, hn::Set(d, b0[k]), bottom0);
        bottom1 = hn::MulAdd(bottom, hn::Set(d, b1[k]), bottom1);
      }
      hn::StoreU(top0, d, c0);
      hn::StoreU(top1, d, c1);
      hn::StoreU(bottom0, d, c0 + lanes);
      hn::StoreU(bottom1, d, c1 + lanes);
    }
  }
}

void small_double_layer_kernel(SplitView points, SplitView weights, SplitView factors,
                               SplitView sigma, std::size_t count, SplitView sums) {
  const Tag d;
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto x = hn::LoadU(d, points.real + i);
    const auto y = hn::LoadU(d, points.imag + i);
    const auto fx = hn::LoadU(d, factors.real + i);
    const auto fy = hn::LoadU(d, factors.imag + i);
    auto real = hn::Zero(d);
    auto imag = hn::Zero(d);
    for (std::size_t j = 0; j < count; ++j) {
      const auto dx = hn::Sub(hn::Set(d, points.real[j]), x);
      const auto dy = hn::Sub(hn::Set(d, points.imag[j]), y);
      const auto wx = hn::Set(d, weights.real[j]);
      const auto wy = hn::Set(d, weights.imag[j]);
      const auto along = hn::MulAdd(dx, wx, hn::Mul(dy, wy));
      const auto across = hn::NegMulAdd(dy, wx, hn::Mul(dx, wy));
      const auto squared = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Set(d, 1e-300)));
      const auto kernel = hn::Div(hn::MulAdd(fx, across, hn::Mul(fy, along)), squared);
      real = hn::MulAdd(kernel, hn::Set(d, sigma.real[j]), real);
      imag = hn::MulAdd(kernel, hn::Set(d, sigma.imag[j]), imag);
    }
    hn::StoreU(real, d, sums.real + i);
    hn::StoreU(imag, d, sums.imag + i);
  }
}

}  // namespace confmap::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace confmap::detail {

HWY_EXPORT(inner_product_kernel);
HWY_EXPORT(combination_kernel);
HWY_EXPORT(product_kernel);
HWY_EXPORT(small_double_layer_kernel);

double inner_product(const double* x, const double* y, std::size_t size) {
  return HWY_DYNAMIC_DISPATCH(inner_product_kernel)(x, y, size);
}

void add_combination(const double* const* vectors, const double* factors, std::size_t count,
                     std::size_t first, std::size_t end, double* y) {
  HWY_DYNAMIC_DISPATCH(combination_kernel)(vectors, factors, count, first, end, y);
}

void small_double_layer(SplitView points, SplitView weights, SplitView factors, SplitView sigma,
                        std::size_t count, SplitView sums) {
  HWY_DYNAMIC_DISPATCH(small_double_layer_kernel)(points, weights, factors, sigma, count, sums);
}

void add_product(MatrixView<const double> a, MatrixView<const double> b, MatrixView<double> c,
                 std::size_t rows, std::size_t inner, std::size_t columns) {
  HWY_DYNAMIC_DISPATCH(product_kernel)(a, b, c, rows, inner, columns);
}

}  // namespace confmap::detail
#endif
