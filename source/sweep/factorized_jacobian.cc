#include "sweep/factorized_jacobian.h"

#include <lrfsi/krylov/gmres.h>

namespace lrfsi {

FactorizedJacobian::FactorizedJacobian(const Equations &equations)
    : lu_(equations.problem().stages()) {}

void FactorizedJacobian::factorize(const SparseMatrix &jacobian) {
  is_ready_ = false;
  ++n_factorizations_;
  lu_.factorize(jacobian);
  weights_ = jacobian.column_norms();
  is_ready_ = true;
}

Vector FactorizedJacobian::solve(const SparseMatrix &jacobian, const Vector &right_hand_side) {
  if (lu_.is_exact())
    return precondition(right_hand_side);

  const LinearSystem<BlockSpace> system{{jacobian.rows().communicator(), weights_},
                                        [&](const Matrix &x) { return jacobian * x; },
                                        [&](const Matrix &r) { return precondition(r); },
                                        right_hand_side};
  SolverControl control;
  control.reduction = 1e-7;
  control.max_iterations = control.restart = 30;
  Matrix solution = Matrix::Zero(right_hand_side.size(), 1);
  if (gmres(system, solution, control).outcome == SolverReport::converged)
    return solution;

  lu_ = StagedLU(std::vector<int>(right_hand_side.size(), 0));
  factorize(jacobian);
  return precondition(right_hand_side);
}

} // namespace lrfsi
