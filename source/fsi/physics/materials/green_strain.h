#pragma once

#include "fsi/physics/materials/linear.h"

namespace lrfsi {

/// Hooke's law for Green's strain (H + H^T + H^T H) / 2. That is the second Piola stress S, which
/// equation (1) of Benner, Richter and Weinhandl takes for the first.
struct GreenStrainMaterial {
  static constexpr const char *name = "green-strain";
  static constexpr bool large_deformations = false;

  template <int dim, class T>
  static Mat<dim, T> stress(const Mat<dim, T> &h, const Mat<dim, T> &lagged_h, const T &mu,
                            const T &lambda) {
    return hooke(h + transposed(h) + transposed(lagged_h) * h, mu, lambda);
  }
};

} // namespace lrfsi
