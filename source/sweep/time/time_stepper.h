#pragma once

#include "sweep/groups/groups.h"
#include "sweep/solvers/factorized_jacobian.h"

#include <lrfsi/sweep/evolution.h>

namespace lrfsi {

/// Takes the steps of a sweep in time; evolution.cc introduces the method. A sweep needs the old
/// states of its samples in one basis, so each cluster of one step is a separate sweep in the next.
/// Groups of ranks work on different clusters at the same time.
class TimeStepper {
public:
  TimeStepper(const ParametricProblem &problem, const SampleSet &samples,
              const SweepSettings &settings, const Evolution &earlier);

  /// The states at time zero. At rest they consist of the Dirichlet values alone, so the polynomial
  /// for the other unknowns has rank zero.
  SweepResult start_at_rest() const;

  /// Set the result of `evolution` to the stationary solutions. If a sample has none, it gets a
  /// stop_reason.
  void start_stationary(Evolution &evolution) const;

  /// Write the Dirichlet values of the factors that have a polynomial in this problem's modes.
  /// Those of a stationary start, or of a run with an earlier end, may be others.
  void renew_dirichlet_modes(Evolution &evolution) const;

  /// Advance `evolution` by `step`. Returns why that failed, or an empty string.
  std::string take(const TimeStep &step, bool is_last, Evolution &evolution);

private:
  void add_unsolvable(SweepResult &result) const;
  SweepResult sweep(const SolutionPiece &old, const TimeStep &step, bool is_cut);
  bool is_usable(const SweepResult &result, int sample) const;
  std::vector<SolutionPiece> advance(const SolutionPiece &old, const TimeStep &step, int halvings,
                                     SweepResult &next);
  std::vector<SolutionPiece> usable_pieces(SweepResult &local,
                                           const std::vector<int> &samples) const;

  const ParametricProblem &problem_;
  const SampleSet &samples_;
  const SweepSettings &settings_;
  std::map<int, std::string> unsolvable_; ///< these samples take no step
  Groups groups_;
  FactorizedJacobian jacobian_;
  Vector raw_reference_norms_;
  Vector cuts_;           ///< for each sample, how often a step was halved for it
  Vector peak_norms_;     ///< of each field, over the steps so far
  double start_time_ = 0; ///< of the whole step
  double last_size_ = 0;
  bool is_last_ = false;
  bool watches_fields_ = false; ///< see SweepContext; once needed, it stays on
  std::string stop_reason_;
};

} // namespace lrfsi
