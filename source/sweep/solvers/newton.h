#pragma once

#include "sweep/solvers/factorized_jacobian.h"

#include <string>

// Newton's method for one sample, with damping and with continuation in the load. A step is
//
//   d = J(x)^-1 g(x),   x <- x - lambda d,   lambda = 1, 1/2, 1/4, ...
//
// It takes the first lambda that passes two tests. The new state must be admissible: in FSI, its
// minimum det F must be positive. And the residual or the next correction must shrink by the factor
// 1 - lambda / 4, which is the test of descent. For the correction, that is the natural
// monotonicity test of Deuflhard (2004).
//
// If that fails for a stationary problem, the load t is raised from 0 to 1 in steps that adapt:
//
//   g(x) - (1 - t) g(0) = 0,   with the Dirichlet values t x_D.
//
// The state zero solves this for t = 0, and t = 1 is the sample itself. With reuse, each Newton
// step is preceded by chord steps (chord.h) with the last factorization, which often make it
// unnecessary.

namespace lrfsi {

/// The result of a solve for one sample. The state is finite and has the sample's Dirichlet values.
struct SingleSolution {
  Vector state;
  double residual = 0;
  std::string failure; ///< empty if the tolerance was met

  bool is_limited_by_rounding = false; ///< only rounding errors keep it from the tolerance

  bool converged() const { return failure.empty(); }
  bool is_solution() const { return converged() || is_limited_by_rounding; }
};

/// The message for a sample that rounding errors keep at this `residual`, above the tolerance.
std::string rounding_failure(double residual);

struct KnownSolution {
  Vector parameters;
  Vector state;
};

/// Solve `sample`, a batch of one, from `start` until its relative residual meets `tolerance`. Each
/// step factorizes `jacobian` anew. If the iteration fails, continuation in the load follows.
SingleSolution solve_by_newton(const Equations &equations, FactorizedJacobian &jacobian,
                               const Batch &sample, double tolerance, const Vector &start);

/// Like solve_by_newton, but keeps a factorization for as long as chord steps with it contract.
SingleSolution solve_with_reuse(const Equations &equations, FactorizedJacobian &jacobian,
                                const Batch &sample, double tolerance, const Vector &start);

/// Like solve_with_reuse, for a start near the solution: it gives up early, without continuation.
SingleSolution solve_from_nearby(const Equations &equations, FactorizedJacobian &jacobian,
                                 const Batch &sample, double tolerance, const Vector &start);

} // namespace lrfsi
