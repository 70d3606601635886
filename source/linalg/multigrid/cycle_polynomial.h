#pragma once

#include "linalg/multigrid/v_cycle.h"

#include <lrfsi/base/errors.h>

namespace lrfsi {

/// Multigrid does not reduce the error enough to be of use.
class SlowMultigrid : public RunError {
public:
  using RunError::RunError;
};

/// A few V-cycles as one approximate inverse. From x_0 = 0 it takes the steps
///
///   d_k = V (b - A x_k),   x_k+1 = x_k + d_k,   and returns sum_k w_k d_k.
///
/// A trial with known solutions finds the fewest cycles that reach a set accuracy, and the weights
/// w that leave the least error. Unlike GMRES this is the same linear map for every b, as Anderson
/// acceleration and the low-rank solvers assume. And since it takes as many cycles as it
/// needs, a slow chord iteration still means that the Jacobian is too far away.
class CyclePolynomial {
public:
  /// `cycle` must outlive it.
  CyclePolynomial(const VCycle &cycle, int n_components);

  /// After the cycle has been factorized. Throws SlowMultigrid.
  void fit();

  int n_cycles() const { return static_cast<int>(weights_.size()); }

  /// Room for the right-hand sides, which the caller fills.
  std::vector<CycleRow> &right_hand_sides() const { return b_; }

  /// The solutions, until the next call. It spoils the right-hand sides.
  const CycleRow *solve(int n_columns) const;

private:
  std::vector<CycleRow> trial_solutions(const std::vector<float> &weights) const;
  double inner_product(const std::vector<CycleRow> &a, const std::vector<CycleRow> &b,
                       const std::vector<float> &weights) const;

  const VCycle &cycle_;
  int n_components_;
  int n_rows_; // owned ones
  Vector weights_;
  mutable std::vector<CycleRow> b_;
  mutable std::vector<CycleRow> step_;
  mutable std::vector<CycleRow> sum_;
};

} // namespace lrfsi
