#pragma once

#include <lrfsi/sweep/sweep.h>

#include <functional>

namespace lrfsi {

struct TimeSettings {
  double end = 0; ///< 0: stationary
  double step = 0.01;
  double theta = 0.5;

  /// If `end` is not a multiple of `step`, the last step is shorter.
  int n_steps() const;

  /// Step `number`, from 1.
  TimeStep at(int number) const;
};

/// A sweep at one time. A sample counts as converged if it has been so in every step.
struct Evolution {
  SweepResult result;
  int n_steps = 0; ///< taken so far
  double time = 0;

  // Over all steps so far:
  double max_residual = 0;
  double least_margin = HUGE_VAL; ///< of the converged samples
  int max_rank = 0;
  int n_cuts = 0; ///< how often a step was halved for some samples

  std::string stop_reason; ///< why the end was not reached, if it was not

  Evolution() = default;

  /// A stationary result, as an evolution of no steps.
  explicit Evolution(SweepResult stationary) : result(std::move(stationary)) { update_extremes(); }

  /// Take `result` into the figures over all steps.
  void update_extremes();
};

/// March all samples by the theta scheme, from the Dirichlet values at time zero. Each step is a
/// sweep by the method of `settings`, and ends with a call of `observe`. A step that fails for some
/// samples is halved for those, up to four times. If that does not help, the last good state is
/// returned.
Evolution solve_in_time(const ParametricProblem &problem, const SampleSet &samples,
                        const SweepSettings &settings, const TimeSettings &time,
                        const std::function<void(const Evolution &)> &observe);

} // namespace lrfsi
