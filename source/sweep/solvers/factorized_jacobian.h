#pragma once

#include "linalg/staged_solver.h"
#include "sweep/solvers/sample_jacobian.h"

namespace lrfsi {

/// The sparse factorization P that a sweep holds; there is only one at a time. Each stage of the
/// problem (in FSI: flow, solid, mesh motion) is factorized on its own, and P^-1 is a block forward
/// substitution over the stages. If the problem asks for multigrid, a few of its cycles stand in
/// for the factors of a stage.
class FactorizedJacobian {
public:
  explicit FactorizedJacobian(const ParametricProblem &problem, int n_earlier_factorizations = 0);

  /// Throws SingularMatrix, and is then no longer ready. `is_far_off` says that the state is far
  /// from a solution, and that the caller has another way to go on after a failure.
  void factorize(const SampleJacobian &jacobian, bool is_far_off = false);
  void factorize(const SparseMatrix &jacobian);

  bool uses_multigrid() const;

  /// Make the next solve start with a factorization of its own.
  void discard() { is_ready_ = false; }

  /// Record the chord steps that one sample took. Suppose that n samples have taken s steps in all
  /// since the factorization, which itself costs about 25 steps. It is worn out once a sample takes
  /// more than the average cost (25 + s) / n, since a new one is then cheaper in the long run.
  void note_steps(int steps);
  bool is_worn_out() const { return is_worn_out_; }

  bool is_ready() const { return is_ready_; }
  const StagedSolver &solver() const { return *solver_; }
  int n_factorizations() const { return n_factorizations_; }

  /// The column norms of the Jacobian. With these as weights, the norm of an error in any field is
  /// about that of the residual it causes. The plain norm would overlook small, stiff unknowns.
  const Vector &weights() const { return solver_->column_norms(); }

  /// factor * P^-1 block. P differs from the Jacobian in that it omits the dependence of each stage
  /// on later ones, and may be in single precision.
  Matrix precondition(const MatrixView &block, double factor = 1) const {
    return solver_->solve(block, factor);
  }

  /// Solve with `jacobian`, which must be the matrix that was factorized last. Unless P is exact,
  /// this runs GMRES to the relative accuracy `reduction`. If that converges too slowly, this
  /// matrix and all later ones are factorized whole rather than by stages.
  Vector solve(const SampleJacobian &jacobian, const Vector &right_hand_side, double reduction);

  /// From now on, let each sample of a batch factorize the problem's SensitiveStage for itself; see
  /// BatchPreconditioner. Returns false if there is none, or if they do so already.
  bool separate_sensitive_stage();

  /// That stage if they do, and else null.
  const SensitiveStage *unshared_stage() const;

  /// A solver for it. It is kept with its analysis, for the same column of later batches.
  StageSolver &spare_solver(int column) const;

  /// The column norms of the Jacobian for other coefficients than the factorized ones.
  struct OtherNorms {
    Vector coefficients;
    Vector column_norms;
  };

  /// ClusterFactors keeps its weights here. They are dropped with the factorization, which may
  /// serve many steps in time.
  OtherNorms kept_norms;

private:
  void factorize_rows(const RowSource &rows, double most_exact_entries);
  bool try_multigrid(const RowSource &rows);
  bool gives_up_multigrid(const std::string &reason);

  const ParametricProblem &problem_;
  std::optional<StagedSolver> solver_; // made for the first matrix
  mutable std::map<int, std::unique_ptr<StageSolver>> spare_solvers_;
  bool has_separated_ = false;
  bool is_ready_ = false;
  bool is_monolithic_ = false;
  bool is_far_off_ = false;
  int n_tolerated_failures_ = 0; // failures of multigrid that were let pass
  int n_factorizations_ = 0;
  int n_samples_served_ = 0;
  int n_steps_served_ = 0;
  bool is_worn_out_ = false;
};

} // namespace lrfsi
