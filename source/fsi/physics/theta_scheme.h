#pragma once

#include "fsi/physics/weak_form.h"

namespace lrfsi {

/// One step of the theta scheme for a weak form. Momentum is weighed between the old and the new
/// time; pressure, continuity and mesh motion are implicit. The one pressure of the step acts on
/// both geometries, which keeps the second order of theta = 1/2 on a moving mesh.
template <class WeakForm, int dim, class T, class Real>
Flux<dim, T> theta_step(const WeakForm &form, const State<dim, T> &state,
                        const State<dim, T> &lagged, State<dim, T> old, const TimeStep &step,
                        const BasicSite<Real> &site, const T *c) {
  const T per_step = 1 / step.size;
  const T of_new = step.theta;
  const T of_old = 1 - step.theta;
  const Rates<dim, T> rates{per_step * (state.v - old.v), per_step * (state.u - old.u)};
  old.p = state.p;
  const Flux<dim, T> before = form(old, old, site, c);
  Flux<dim, T> flux = form(state, lagged, site, c);
  flux.stress = of_new * flux.stress + of_old * before.stress;
  flux.force = of_new * (flux.force + form.inertia(state, lagged, rates, c)) +
               of_old * (before.force + form.inertia(old, old, rates, c));
  return flux;
}

} // namespace lrfsi
