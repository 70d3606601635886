#pragma once

#include "sweep/solvers/newton.h"
#include "sweep/sweep_context.h"

#include <lrfsi/sweep/interpolant.h>

namespace lrfsi {

/// A direct solve is Newton's method for one sample, without a polynomial, started from the nearest
/// known solution. Samples that fail are set aside until all others are solved. Then `finish` tries
/// to reach them by continuation in the parameters, from their converged neighbours.
///
/// A solve that fails takes many times the factorizations of one that succeeds. So those are
/// counted, and a stationary sweep tries less hard as they add up. In the end they are about as
/// many as all others at most.
class DirectSolves {
public:
  /// Distances are measured in the context's range.
  explicit DirectSolves(SweepContext &context);

  /// The one of `samples` that is nearest to some parameter values.
  int nearest(const std::vector<int> &samples, const Vector &parameters) const;

  /// A start for Newton's method: the nearest solution so far, or zero.
  Vector nearest_state(const Vector &parameters) const;

  /// Offer `nearest_state` a solution that is not in the result, such as that at a cluster's
  /// centre. Only the latest is kept.
  void remember(KnownSolution solution) { remembered_ = std::move(solution); }

  /// solve_with_reuse for a batch of one; or solve_from_nearby, once failures have cost enough.
  SingleSolution solve_point(const Batch &point, double tolerance, const Vector &start);

  /// Whether a sample can be solved. Nothing is stored.
  bool can_solve(int sample);

  /// Solve a sample and store it. If that fails, set it aside.
  void solve(int sample);

  /// Leave a sample to `finish`. If an attempt at it has failed, that failure replaces `reason`.
  void set_aside(int sample, const std::string &reason);

  /// Continue from the converged samples to those that were set aside, as far as that succeeds. The
  /// rest are stored as failures, with their Dirichlet values alone.
  void finish();

private:
  bool is_stationary() const { return context_.equations.previous_step() == nullptr; }
  bool failures_exceed(double part_of_rest) const;
  SingleSolution attempt(int sample);
  std::optional<SingleSolution> walk(int from, int to);
  void grow_converged_part();

  SweepContext &context_;
  const ParameterBox &box_;
  Matrix places_; ///< of all samples, in the unit box
  std::optional<KnownSolution> remembered_;
  std::map<int, std::string> failed_attempts_;
  std::map<int, std::string> set_aside_;
  int n_factorizations_before_;
  int n_wasted_factorizations_ = 0;
};

} // namespace lrfsi
