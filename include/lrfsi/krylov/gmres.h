#pragma once

#include <lrfsi/krylov/arnoldi.h>

namespace lrfsi {

/// Restarted, left-preconditioned GMRES. On low-rank matrices this is GMREST (GMRESTR) of
/// Weinhandl, Benner and Richter, ZAMM 100 (2020), with one truncation for each sum.
template <class Space>
SolverReport gmres(const LinearSystem<Space> &system, typename Space::Element &x,
                   const SolverControl &control) {
  using Element = typename Space::Element;
  const auto cycle = [&](Element &iterate, Element residual, double beta, double target,
                         int most_steps) {
    Arnoldi<Space> arnoldi(system, std::move(residual), beta);
    // y minimizes |beta e_1 - H y|, which is the residual of x + V y.
    Vector y;
    for (bool go_on = true; go_on;) {
      go_on = arnoldi.extend() && arnoldi.n_steps() < most_steps;
      const Matrix &h = arnoldi.hessenberg();
      const Vector start = beta * Vector::Unit(h.rows(), 0);
      y = least_squares(h, start);
      go_on = go_on && (start - h * y).norm() > target;
    }
    for (int i = 0; i < y.size(); ++i)
      system.space.axpy(iterate, y[i], arnoldi.basis_element(i));
    system.space.truncate(iterate);
    return arnoldi.n_steps();
  };
  return run_restarted(system, x, control, cycle);
}

} // namespace lrfsi
