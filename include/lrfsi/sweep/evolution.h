#pragma once

#include <lrfsi/sweep/sweep.h>

#include <functional>

namespace lrfsi {

struct TimeSettings {
  double end = 0; ///< 0: stationary
  double step = 0.01;
  double theta = 0.5;

  /// If `end` is not a multiple of `step`, the last step is from a quarter to five quarters of one.
  /// A mere sliver would have so large a divisor that any state met the tolerance.
  int n_steps() const;

  /// Step `number`, from 1.
  TimeStep at(int number) const;

  /// The steps from one that is stored to the next: as `given`, or for 0 so that 100 at most are.
  int stored_interval(int given) const { return given > 0 ? given : (n_steps() - 1) / 100 + 1; }
};

/// A sweep at one time. A sample counts as converged if it has been so in every step.
struct Evolution {
  SweepResult result;
  int n_steps = 0; ///< taken so far
  double time = 0;

  /// The pieces of the step before that have interpolants: a point between the samples needs
  /// its old state for its residual.
  std::vector<SolutionPiece> previous_pieces;

  // Over all steps so far:
  Vector divisors; ///< of each sample, the largest |g(x_D)|
  double max_residual = 0;
  double least_margin = HUGE_VAL; ///< of the converged samples
  int max_rank = 0;
  std::vector<int> cuts; ///< of each sample, how often a step was halved

  std::string stop_reason; ///< why the end was not reached, if it was not

  Evolution() = default;

  /// A stationary result, as an evolution of no steps.
  explicit Evolution(SweepResult stationary) : result(std::move(stationary)) { update_extremes(); }

  std::vector<int> cut_samples() const;

  /// Take `result` into the figures over all steps.
  void update_extremes();
};

/// For output and checkpoints. Each may be left empty.
struct StepHooks {
  Evolution earlier; ///< of an unfinished run of the same sweep
  std::function<void(const Evolution &)> on_step;
  std::function<void(const Evolution &)> on_interrupt; ///< with the last whole step
};

/// March all samples by the theta scheme, from the Dirichlet values at time zero. Each step is a
/// sweep by the method of `settings`. A step that fails for some samples is halved for those, up to
/// four times. If that does not help, the last good state is returned.
Evolution solve_in_time(const ParametricProblem &problem, const SampleSet &samples,
                        const SweepSettings &settings, const TimeSettings &time,
                        StepHooks hooks = {});

/// The solutions at further `points` of the range, from the polynomials of one step, with the true
/// residual of that step. Its divisor is at least that of the nearest sample. A point without a
/// polynomial is refused, unless it is a sample.
SweepResult evaluate_in_time(const ParametricProblem &problem, const SampleSet &samples,
                             const Evolution &evolution, const TimeSettings &time,
                             const SampleSet &points, double tolerance);

} // namespace lrfsi
