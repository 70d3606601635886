#pragma once

#include "linalg/staged_solver.h"

#include <lrfsi/sweep/parametric_problem.h>

namespace lrfsi {

/// What a problem adds to ParametricProblem if its stages are to be solved by multigrid.
class MultigridSupport {
public:
  virtual ~MultigridSupport() = default;

  /// Makes the solver of each stage.
  virtual StagedSolver::SolverMaker solver_maker() const = 0;

  /// Pass Newton's Jacobian to `use`, with unit rows for the Dirichlet values. It is assembled a
  /// chunk at a time, since the whole would take more memory than all else. Stationary, `old_state`
  /// has no columns.
  virtual void read_jacobian(const Vector &state, const MatrixView &old_state,
                             const Vector &coefficients, const TimeStep &step,
                             const std::function<void(const RowSource &)> &use) const = 0;

  /// Whether a direct solver would fit into the memory too.
  virtual bool can_fall_back() const = 0;

  /// Set once the direct solver has taken over.
  mutable bool is_given_up = false;
};

inline bool uses_multigrid(const ParametricProblem &problem) {
  return problem.multigrid() != nullptr && !problem.multigrid()->is_given_up;
}

} // namespace lrfsi
