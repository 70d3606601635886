#pragma once

#include <lrfsi/krylov/arnoldi.h>

namespace lrfsi {

/// Restarted, left-preconditioned GMRES. On low-rank matrices this is GMREST (GMRESTR) of
/// Weinhandl, Benner and Richter, ZAMM 100 (2020), with one truncation for each sum.
template <class Space>
SolverReport gmres(const LinearSystem<Space> &system, typename Space::Element &x,
                   const SolverControl &control) {
  using Element = typename Space::Element;
  const auto cycle = [&](Element &iterate, Element residual, double /*norm*/, double target,
                         int most_steps) {
    Arnoldi<Space> arnoldi(system, std::move(residual));
    Vector y;
    for (bool go_on = true; go_on;) {
      go_on = arnoldi.extend() && arnoldi.n_steps() < most_steps;
      y = arnoldi.minimal_residual_coordinates();
      go_on = go_on && arnoldi.residual_norm(y) > target;
    }
    arnoldi.add_combination(y, iterate);
    system.space.truncate(iterate);
    return arnoldi.n_steps();
  };
  return run_restarted(system, x, control, cycle);
}

} // namespace lrfsi
