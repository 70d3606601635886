#include "sweep/solvers/batch_preconditioner.h"

#include "sweep/solvers/sensitive_stage.h"

#include <lrfsi/base/errors.h>

namespace lrfsi {

BatchPreconditioner::BatchPreconditioner(const FactorizedJacobian &jacobian, const Batch &batch)
    : jacobian_(jacobian),
      batch_(batch),
      own_(jacobian.unshared_stage() != nullptr ? batch.size() : 0) {}

// A state whose residual is larger than the load has false stresses, and so a poor tangent. So
// factors are renewed until they have been made at a state with a residual of at most one.
bool BatchPreconditioner::renew(int column, const MatrixView &state, double residual) {
  constexpr int most_factorizations = 6;
  if (own_.empty() || own_[column].residual <= 1 || own_[column].count == most_factorizations)
    return false;
  OwnFactors &own = own_[column];
  own = {nullptr, residual, own.count + 1};
  const SensitiveStage &sensitive = *jacobian_.unshared_stage();
  StageSolver &solver = jacobian_.spare_solver(column);
  try {
    jacobian_.solver().factorize_stage(
        sensitive.stage(), sensitive.jacobian(state, batch_.coefficients.col(column)), solver);
    own.solver = &solver;
  } catch (const SingularMatrix &) { // the shared factors take over
  }
  return true;
}

Matrix BatchPreconditioner::corrections(const MatrixView &residuals,
                                        const std::vector<int> &columns) const {
  if (own_.empty())
    return jacobian_.precondition(residuals, -1);
  StagedSolver::OwnSolvers solvers{jacobian_.unshared_stage()->stage(), {}};
  for (const int column : columns)
    solvers.by_column.push_back(own_[column].solver);
  return jacobian_.solver().solve(residuals, -1, &solvers);
}

} // namespace lrfsi
