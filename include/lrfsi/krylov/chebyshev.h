#pragma once

#include <lrfsi/krylov/control.h>
#include <lrfsi/krylov/ellipse.h>

namespace lrfsi {

/// The restarted Chebyshev iteration for a spectrum of P^-1 A around `ellipse`. On low-rank
/// matrices this is ChebyshevT of Weinhandl, Benner and Richter, ZAMM 100 (2020).
template <class Space>
SolverReport chebyshev(const LinearSystem<Space> &system, typename Space::Element &x,
                       const Ellipse &ellipse, const SolverControl &control) {
  using Element = typename Space::Element;
  const Space &space = system.space;
  const double d = ellipse.centre;
  const auto cycle = [&](Element &iterate, Element step, double /*norm*/, double target,
                         int most_steps) {
    space.scale(step, 1 / d);
    double alpha = ellipse.first_alpha();
    for (int steps = 1;; ++steps) {
      space.axpy(iterate, 1, step);
      space.truncate(iterate);
      if (steps == most_steps)
        return steps;
      const Element residual = system.preconditioned_residual(iterate);
      if (!(norm(space, residual) > target))
        return steps;
      // step = alpha r + (d alpha - 1) step
      alpha = ellipse.next_alpha(alpha);
      space.scale(step, d * alpha - 1);
      space.axpy(step, alpha, residual);
      space.truncate_direction(step);
    }
  };
  return run_restarted(system, x, control, cycle);
}

} // namespace lrfsi
