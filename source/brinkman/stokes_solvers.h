#pragma once

#include "brinkman/flow_matrices.h"

#include <map>

namespace lrfsi {

/// Solvers for A + s M, where A is the stationary Stokes-Brinkman matrix for the mean viscosity, M
/// is the velocity's mass matrix, and s >= 0 is a shift.
///
/// The preconditioners ask for many different shifts, and a factorization for each would cost too
/// much. So a shift is rounded to the nearest of s_k = lambda (ratio^k - 1), k = 0, 1, ..., where
/// lambda estimates the least eigenvalue of the viscous term. Rounding changes lambda + s by a
/// factor of at most sqrt(ratio). The solver for s_k is set up when it is first used.
class StokesSolvers {
public:
  /// All three arguments must outlive the solvers. `settings` chooses an LU or multigrid.
  StokesSolvers(const NodalSpace &space, const FlowMatrices &matrices,
                const StochasticSettings &settings);

  /// The index k of the s_k that is nearest to `shift`.
  int nearest_shift_index(double shift) const;

  /// The shift s_k for k = `index`. The first, s_0, is zero.
  double shift_at(int index) const;

  /// Solves with A + s_k M, for k = `index` and all columns of `block`. The multigrid solver stops
  /// when it has reduced the residual by the factor `reduction`; an LU ignores that. Collective.
  Matrix solve(int index, const MatrixView &block, double reduction = 1e-2);

private:
  using Solver = std::function<Matrix(const MatrixView &, double)>;

  Solver make_cahouet_chabard(const SharedMatrix &stokes, double shift) const;

  const NodalSpace &space_;
  const FlowMatrices &matrices_;
  const StochasticSettings &settings_;
  double least_eigenvalue_; ///< lambda
  double ratio_;
  std::map<int, Solver> solvers_;
};

} // namespace lrfsi
