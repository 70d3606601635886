#pragma once

#include "sweep/published/matrix_equation.h"
#include "sweep/solvers/factorized_jacobian.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/krylov/bicgstab.h>
#include <lrfsi/krylov/chebyshev.h>
#include <lrfsi/krylov/gmres.h>

// The inner solvers for a matrix equation A(S) = B. GMREST and ChebyshevT (Weinhandl, Benner and
// Richter, 2020) and truncated BiCGstab (Kressner and Tobler, 2011) are the classical iterations on
// low-rank matrices, truncated after the operations that raise the rank. The iterations themselves
// are in lrfsi/krylov. Chebyshev needs an ellipse around the spectrum (Manteuffel, 1977).

namespace lrfsi {

/// An ellipse around the spectrum of P^-1 A, where `preconditioner` has factorized the reference of
/// `jacobians`. The spectrum reaches farthest at the extreme samples, and some Arnoldi steps there
/// find its rim. Throws RunError if no ellipse holds it.
Ellipse find_ellipse(const BatchJacobian &jacobians, const FactorizedJacobian &preconditioner,
                     int arnoldi_steps = 8);

/// Improve `x` by the chosen solver. Only ChebyshevT uses `ellipse`; it throws RunError if it
/// diverges.
template <class Space>
SolverReport run_inner_solver(InnerSolver solver, const LinearSystem<Space> &system,
                              typename Space::Element &x, const Ellipse &ellipse,
                              const SolverControl &control) {
  if (solver == InnerSolver::gmrest)
    return gmres(system, x, control);
  if (solver == InnerSolver::bicgstabt)
    return bicgstab(system, x, control);
  const SolverReport report = chebyshev(system, x, ellipse, control);
  if (report.outcome == SolverReport::diverged)
    throw RunError("the Chebyshev iteration diverged; use GMRES, or a narrower range");
  return report;
}

} // namespace lrfsi
