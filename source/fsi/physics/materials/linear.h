#pragma once

#include "fsi/physics/tensor.h"

namespace lrfsi {

/// 2 mu E + lambda tr(E) I, from twice the strain E.
template <int dim, class T>
Mat<dim, T> hooke(const Mat<dim, T> &twice_strain, const T &mu, const T &lambda) {
  return shifted(mu * twice_strain, 0.5 * lambda * trace(twice_strain));
}

/// Hooke's law for the small strain (H + H^T) / 2.
struct LinearMaterial {
  static constexpr const char *name = "linear";
  static constexpr bool large_deformations = false;

  template <int dim, class T>
  static Mat<dim, T> stress(const Mat<dim, T> &h, const Mat<dim, T> & /*lagged_h*/, const T &mu,
                            const T &lambda) {
    return hooke(h + transposed(h), mu, lambda);
  }
};

} // namespace lrfsi
