#pragma once

#include "fsi/physics/fluid.h"

// One mode of a load on a face. Its values are Site::load, and its weight is the first coefficient.

namespace lrfsi {

/// The traction -P n. On the deformed surface, n da = J F^-T N dA (Nanson's formula).
template <template <int, class> class Map>
struct PressureLoad : WithoutInertia {
  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> & /*state*/, const State<dim, T> &lagged,
                          const BasicSite<Real> &site, const T *c) const {
    Flux<dim, T> flux;
    flux.force = T(site.load[0] * c[0]) *
                 Map<dim, T>(lagged.grad_u).area_vector(as_vec<dim, T>(site.normal));
    return flux;
  }
};

/// A dead load.
struct Traction : WithoutInertia {
  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> & /*state*/, const State<dim, T> & /*lagged*/,
                          const BasicSite<Real> &site, const T *c) const {
    Flux<dim, T> flux;
    flux.force = T(-c[0]) * as_vec<dim, T>(site.load);
    return flux;
  }
};

/// The traction -k u of a spring, or -d v of a damper.
template <bool is_damper>
struct Support : WithoutInertia {
  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> &state, const State<dim, T> & /*lagged*/,
                          const BasicSite<Real> &site, const T *c) const {
    Flux<dim, T> flux;
    flux.force = T(site.load[0] * c[0]) * (is_damper ? state.v : state.u);
    return flux;
  }
};

} // namespace lrfsi
