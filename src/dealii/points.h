#pragma once

#include <confmap/curve.h>

#include <deal.II/base/point.h>

namespace confmap::detail {

/// The first two coordinates of a deal.II point.
template <int dim>
Point in_plane(const dealii::Tensor<1, dim>& point) {
  return {point[0], point[1]};
}

/// `point` with its first two coordinates replaced by z.
template <int dim = 2>
dealii::Point<dim> moved_to(Point z, dealii::Tensor<1, dim> point = {}) {
  point[0] = z.real();
  point[1] = z.imag();
  return dealii::Point<dim>(point);
}

}  // namespace confmap::detail
