#pragma once

#include "fsi/physics/weak_form.h"

namespace lrfsi {

/// The balance of momentum in a solid. A material has a `name`, says if it is meant for
/// `large_deformations`, and gives the first Piola stress from the displacement gradient. That
/// stress must be linear in the two Lame parameters together.
template <class Material>
struct Solid {
  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> &state, const State<dim, T> &lagged,
                          const BasicSite<Real> &site, const T *c) const {
    Flux<dim, T> flux;
    flux.stress = Material::stress(state.grad_u, lagged.grad_u, c[term::shear], c[term::lame]);
    flux.force = T(-c[term::solid_mass]) * as_vec<dim, T>(site.load);
    if constexpr (Material::large_deformations)
      flux.volume_ratio = determinant(shifted(state.grad_u, 1.));
    return flux;
  }

  template <int dim, class T>
  Vec<dim, T> inertia(const State<dim, T> & /*state*/, const State<dim, T> & /*lagged*/,
                      const Rates<dim, T> &rates, const T *c) const {
    return c[term::solid_mass] * rates.v;
  }
};

} // namespace lrfsi
