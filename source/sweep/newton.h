#pragma once

#include "sweep/factorized_jacobian.h"

#include <string>

namespace lrfsi {

/// The end of a solve for one sample. The state is finite and has the sample's Dirichlet values.
struct SingleSolution {
  Vector state;
  double residual = 0;
  std::string failure; ///< empty if the tolerance was met

  bool is_limited_by_rounding = false; ///< if so, the state is as good as one can be

  bool converged() const { return failure.empty(); }
  bool is_solution() const { return converged() || is_limited_by_rounding; }
};

std::string rounding_failure(double residual);

struct KnownSolution {
  Vector parameters;
  Vector state;
};

/// Newton's method for a batch of one sample, with a new factorization in each step and a line
/// search. If that fails, it starts again from rest and raises the load step by step.
SingleSolution solve_by_newton(const Equations &equations, FactorizedJacobian &jacobian,
                               const Batch &sample, double tolerance, const Vector &start);

/// The same, but it makes do with the last factorization for as long as that contracts.
SingleSolution solve_with_reuse(const Equations &equations, FactorizedJacobian &jacobian,
                                const Batch &sample, double tolerance, const Vector &start);

/// The same again, but it gives up early and does not fall back on the load.
SingleSolution solve_from_nearby(const Equations &equations, FactorizedJacobian &jacobian,
                                 const Batch &sample, double tolerance, const Vector &start);

} // namespace lrfsi
