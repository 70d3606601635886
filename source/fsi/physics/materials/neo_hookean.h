#pragma once

#include "fsi/physics/tensor.h"

namespace lrfsi {

/// The compressible neo-Hookean solid, with the energy
/// mu (|F|^2 - dim) / 2 - mu ln J + lambda (ln J)^2 / 2. It has no Picard form.
struct NeoHookeanMaterial {
  static constexpr const char *name = "neo-hookean";
  static constexpr bool large_deformations = true;

  /// P = (mu (F F^T - I) + lambda ln J I) F^-T, written in H so that small strains lose no digits.
  template <int dim, class T>
  static Mat<dim, T> stress(const Mat<dim, T> &h, const Mat<dim, T> & /*lagged_h*/, const T &mu,
                            const T &lambda) {
    T expansion = trace(h) + determinant(h); // J - 1
    if constexpr (dim == 3)
      expansion += trace(cofactors(h));
    const Mat<dim, T> kirchhoff =
        shifted(mu * (h + transposed(h) + times_transposed(h, h)), lambda * log1p(expansion));
    return T(1. / (1. + expansion)) * (kirchhoff * cofactors(shifted(h, 1.)));
  }
};

} // namespace lrfsi
