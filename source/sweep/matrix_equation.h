#pragma once

#include "sweep/factorized_jacobian.h"

#include <lrfsi/krylov/control.h>
#include <lrfsi/lowrank/kronecker_operator.h>
#include <lrfsi/sweep/sweep.h>

namespace lrfsi {

/// The Newton (or Picard) step of a whole batch from one common state x, as a matrix equation:
///   sum_q J_q(x) S diag(c_q) = -sum_q g_q(x) c_q^T, with S = x_D - x in the Dirichlet rows.
/// Terms whose coefficient is the same for all samples are merged.
class MatrixEquation {
public:
  /// `state` has the Dirichlet values of sample `anchor` of the batch.
  MatrixEquation(const Equations &equations, const Batch &batch, int anchor, const Vector &state,
                 Linearization linearization);

  const KroneckerOperator &op() const { return operator_; }
  const LowRankMatrix &right_hand_side() const { return right_hand_side_; }

  /// The Jacobian with the mid-range of each coefficient: the mean-based preconditioner.
  const SparseMatrix &mean_jacobian() const { return *mean_jacobian_; }

  /// The samples that have the least or the greatest value of some coefficient.
  const std::vector<int> &extreme_samples() const { return extreme_samples_; }

private:
  std::shared_ptr<const SparseMatrix> mean_jacobian_;
  KroneckerOperator operator_;
  LowRankMatrix right_hand_side_;
  std::vector<int> extreme_samples_;
};

/// Improve `update` by a truncated solver, with `jacobian` as the preconditioner and its weights
/// as the norm. Throws RunError if ChebyshevT cannot converge.
SolverReport solve_matrix_equation(const MatrixEquation &equation,
                                   const FactorizedJacobian &jacobian, InnerSolver solver,
                                   const Truncation &truncation, const SolverControl &control,
                                   LowRankMatrix &update);

} // namespace lrfsi
