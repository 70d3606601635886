#pragma once

#include "fsi/physics/law.h"
#include "fsi/physics/tensor.h"

// A weak form is a function object Flux(state, lagged, site, c), with the coefficients c by term.
// Its `inertia(state, lagged, rates, c)` is the force of the time derivatives.
// `lagged` is the state too. Picard's linearization holds it fixed, and Newton's does not.

namespace lrfsi {

/// The unknowns at a point, with gradients on the undeformed domain.
template <int dim, class T>
struct State {
  Vec<dim, T> v;
  Vec<dim, T> u;
  Mat<dim, T> grad_v;
  Mat<dim, T> grad_u;
  T p;
};

/// The time derivatives at a fixed point of the undeformed domain.
template <int dim, class T>
struct Rates {
  Vec<dim, T> v;
  Vec<dim, T> u;
};

/// The integrand force . phi + stress : grad phi + mesh_stress : grad psi + divergence xi.
template <int dim, class T>
struct Flux {
  Vec<dim, T> force = Vec<dim, T>::zero();
  Mat<dim, T> stress = Mat<dim, T>::zero();
  Mat<dim, T> mesh_stress = Mat<dim, T>::zero();
  T divergence = 0.;
  T volume_ratio = HUGE_VAL; ///< det F, if the form needs it to be positive
};

/// For a form on a face.
struct WithoutInertia {
  template <int dim, class T>
  Vec<dim, T> inertia(const State<dim, T> & /*state*/, const State<dim, T> & /*lagged*/,
                      const Rates<dim, T> & /*rates*/, const T * /*c*/) const {
    return Vec<dim, T>::zero();
  }
};

template <int dim, class T, class Real>
Vec<dim, T> as_vec(const Real *entries) {
  return Vec<dim, T>::from([&](int i) { return entries[i]; });
}

} // namespace lrfsi
