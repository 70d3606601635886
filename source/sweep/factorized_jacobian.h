#pragma once

#include "linalg/staged_lu.h"
#include "sweep/equations.h"

namespace lrfsi {

/// The one factorization that a sweep holds at a time.
class FactorizedJacobian {
public:
  explicit FactorizedJacobian(const ParametricProblem &problem, int n_earlier_factorizations = 0);

  /// Throws SingularMatrix, and is then no longer ready.
  void factorize(const SparseMatrix &jacobian);

  /// Make the next solve start with a factorization of its own.
  void discard() { is_ready_ = false; }

  /// Note the chord steps that one sample took. Once they exceed the average cost of a sample since
  /// the factorization, that included, a new one is cheaper in the long run.
  void note_steps(int steps);
  bool is_worn_out() const { return is_worn_out_; }

  bool is_ready() const { return is_ready_; }
  const StagedLU &lu() const { return lu_; }
  int n_factorizations() const { return n_factorizations_; }

  /// The column norms of the Jacobian. In the norm that they weigh, an error in any field is about
  /// as large as the residual it causes; the plain norm is blind to small, stiff unknowns.
  const Vector &weights() const { return weights_; }

  /// The inverse, but for the entries that tie a stage to later ones, and for single precision.
  Matrix precondition(const MatrixView &block) const { return lu_.solve(block); }

  /// Solve with the matrix that was factorized last, to the relative accuracy `reduction`. If the
  /// stages make a poor preconditioner, they are given up for this matrix and all that follow.
  Vector solve(const SparseMatrix &jacobian, const Vector &right_hand_side, double reduction);

private:
  StagedLU lu_;
  Vector weights_;
  bool is_ready_ = false;
  bool is_monolithic_ = false;
  int n_factorizations_ = 0;
  int n_samples_served_ = 0;
  int n_steps_served_ = 0;
  bool is_worn_out_ = false;
};

} // namespace lrfsi
