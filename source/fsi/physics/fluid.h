#pragma once

#include "fsi/physics/weak_form.h"

namespace lrfsi {

/// The map x + u(x) from the undeformed fluid domain to the deformed one, with F = I + grad u.
template <int dim, class T>
struct MovingDomain {
  Mat<dim, T> cofactor; ///< J F^-T
  T volume_ratio;       ///< J = det F

  explicit MovingDomain(const Mat<dim, T> &grad_u)
      : cofactor(cofactors(shifted(grad_u, 1.))),
        volume_ratio(dot(shifted(grad_u, 1.)[0], cofactor[0])) {}

  T margin() const { return volume_ratio; }
  static constexpr bool moves = true;
  Vec<dim, T> times_volume(const Vec<dim, T> &a) const { return volume_ratio * a; }
  T over_volume(const T &a) const { return a / volume_ratio; }
  /// J grad(a) F^-1: J times the gradient on the deformed domain.
  Mat<dim, T> push_gradient(const Mat<dim, T> &gradient) const {
    return times_transposed(gradient, cofactor);
  }
  /// J sigma F^-T
  Mat<dim, T> pull_stress(const Mat<dim, T> &stress) const { return stress * cofactor; }

  /// J F^-T N
  Vec<dim, T> area_vector(const Vec<dim, T> &normal) const { return cofactor * normal; }
};

/// The same for F = I.
template <int dim, class T>
struct FixedDomain {
  explicit FixedDomain(const Mat<dim, T> & /*grad_u*/) {}

  T margin() const { return HUGE_VAL; }
  static constexpr bool moves = false;
  Vec<dim, T> times_volume(const Vec<dim, T> &a) const { return a; }
  T over_volume(const T &a) const { return a; }
  Mat<dim, T> push_gradient(const Mat<dim, T> &gradient) const { return gradient; }
  Mat<dim, T> pull_stress(const Mat<dim, T> &stress) const { return stress; }
  Vec<dim, T> area_vector(const Vec<dim, T> &normal) const { return normal; }
};

/// J sigma F^-T, with sigma = rho nu (grad v + grad v^T) - p I.
template <class Map, int dim, class T, class Real>
Mat<dim, T> fluid_stress(const Map &map, const Mat<dim, T> &j_grad_v, const T &p,
                         const BasicSite<Real> &site, const T *c) {
  const T pressure = c[term::unit] * p + site.missed_head * c[term::fluid_mass];
  return map.pull_stress(
      shifted(map.over_volume(c[term::viscous]) * (j_grad_v + transposed(j_grad_v)), -pressure));
}

/// The Stokes or Navier-Stokes equations, and the extension of the displacement into the fluid.
template <template <int, class> class Map>
struct Fluid {
  bool has_convection;
  bool has_elastic_mesh;

  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> &state, const State<dim, T> &lagged,
                          const BasicSite<Real> &site, const T *c) const {
    const Map<dim, T> map(lagged.grad_u);
    const Mat<dim, T> j_grad_v = map.push_gradient(state.grad_v);
    Flux<dim, T> flux;

    flux.stress = fluid_stress(map, j_grad_v, state.p, site, c);
    // rho ((v . grad) v - g)
    Vec<dim, T> acceleration = Vec<dim, T>::zero() - map.times_volume(as_vec<dim, T>(site.load));
    if (has_convection)
      acceleration = acceleration + j_grad_v * lagged.v;
    flux.force = c[term::fluid_mass] * acceleration;
    flux.divergence = c[term::unit] * trace(j_grad_v);

    flux.mesh_stress = T(site.mesh_stiffness * c[term::unit]) *
                       (has_elastic_mesh ? state.grad_u + transposed(state.grad_u) : state.grad_u);
    flux.volume_ratio = map.margin();
    return flux;
  }

  /// rho J (dv/dt - (du/dt . grad) v): the fluid's own acceleration, as the mesh moves under it.
  template <int dim, class T>
  Vec<dim, T> inertia(const State<dim, T> &state, const State<dim, T> &lagged,
                      const Rates<dim, T> &rates, const T *c) const {
    const Map<dim, T> map(lagged.grad_u);
    Vec<dim, T> acceleration = map.times_volume(rates.v);
    if constexpr (Map<dim, T>::moves)
      acceleration = acceleration - map.push_gradient(state.grad_v) * rates.u;
    return c[term::fluid_mass] * acceleration;
  }
};

/// Minus the traction of the fluid on a wall, -J sigma F^-T n. It is no part of the equations: see
/// NodeRange::wall_strips. A slip wall bears only the normal part.
template <template <int, class> class Map>
struct WallTraction : WithoutInertia {
  /// 1 for a wall and 0 for slip. Not a flag, since GCC 12 turns a short branch on one into an
  /// AVX-512 blend of the first lane alone.
  double tangential_share;

  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> &state, const State<dim, T> &lagged,
                          const BasicSite<Real> &site, const T *c) const {
    const Map<dim, T> map(lagged.grad_u);
    const Vec<dim, T> normal = as_vec<dim, T>(site.normal);
    const Vec<dim, T> traction =
        fluid_stress(map, map.push_gradient(state.grad_v), state.p, site, c) * normal;
    Flux<dim, T> flux;
    flux.force = T(-tangential_share) * traction -
                 T((1 - tangential_share) * dot(traction, normal)) * normal;
    return flux;
  }
};

/// The symmetric stress would make sigma n = 0 the natural condition. This face term turns it
/// into the do-nothing one, rho nu (grad v) n - (p - rho head) n = 0, which a parallel flow
/// satisfies.
template <template <int, class> class Map>
struct Outflow : WithoutInertia {
  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> &state, const State<dim, T> &lagged,
                          const BasicSite<Real> &site, const T *c) const {
    const Map<dim, T> map(lagged.grad_u);
    const Mat<dim, T> excess =
        map.over_volume(-c[term::viscous]) * transposed(map.push_gradient(state.grad_v));
    Flux<dim, T> flux;
    flux.force = map.pull_stress(shifted(excess, site.head * c[term::fluid_mass])) *
                 as_vec<dim, T>(site.normal);
    return flux;
  }
};

/// Together these two are Hydrostatics::quadrature_error, for a mesh that is reshaped.
struct HeadInCell : WithoutInertia {
  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> & /*state*/, const State<dim, T> & /*lagged*/,
                          const BasicSite<Real> &site, const T *c) const {
    Flux<dim, T> flux;
    flux.stress = shifted(flux.stress, site.head * c[term::fluid_mass]);
    flux.force = c[term::fluid_mass] * as_vec<dim, T>(site.load);
    return flux;
  }
};

struct HeadOnRim : WithoutInertia {
  template <int dim, class T, class Real>
  Flux<dim, T> operator()(const State<dim, T> & /*state*/, const State<dim, T> & /*lagged*/,
                          const BasicSite<Real> &site, const T *c) const {
    Flux<dim, T> flux;
    flux.force = T(-site.head * c[term::fluid_mass]) * as_vec<dim, T>(site.normal);
    return flux;
  }
};

} // namespace lrfsi
