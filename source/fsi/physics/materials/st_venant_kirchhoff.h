#pragma once

#include "fsi/physics/materials/green_strain.h"

namespace lrfsi {

/// P = F S, with F = I + H.
struct StVenantKirchhoffMaterial {
  static constexpr const char *name = "st-venant-kirchhoff";
  static constexpr bool large_deformations = true;

  template <int dim, class T>
  static Mat<dim, T> stress(const Mat<dim, T> &h, const Mat<dim, T> &lagged_h, const T &mu,
                            const T &lambda) {
    return shifted(lagged_h, 1.) * GreenStrainMaterial::stress(h, lagged_h, mu, lambda);
  }
};

} // namespace lrfsi
