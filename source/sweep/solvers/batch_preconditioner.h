#pragma once

#include "sweep/solvers/factorized_jacobian.h"

namespace lrfsi {

/// P^-1 for the samples of one batch. They share the factorization, but for its SensitiveStage once
/// that is turned on. Only one may be in use at a time.
class BatchPreconditioner {
public:
  /// Both must outlive it.
  BatchPreconditioner(const FactorizedJacobian &jacobian, const Batch &batch);

  /// Factorize the sensitive stage for a column of the batch, unless the last time still serves.
  /// `residual` is that of `state`. Returns whether P has changed.
  bool renew(int column, const MatrixView &state, double residual);

  /// -P^-1 residuals, which belong to these `columns` of the batch.
  Matrix corrections(const MatrixView &residuals, const std::vector<int> &columns) const;

private:
  struct OwnFactors {
    const StageSolver *solver = nullptr;
    double residual = HUGE_VAL; ///< of the state at which they were made
    int count = 0;
  };

  const FactorizedJacobian &jacobian_;
  const Batch &batch_;
  std::vector<OwnFactors> own_; ///< empty if all is shared
};

} // namespace lrfsi
