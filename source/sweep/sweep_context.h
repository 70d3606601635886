#pragma once

#include "sweep/accuracy.h"
#include "sweep/clusters.h"

#include <lrfsi/base/log.h>
#include <lrfsi/krylov/control.h>
#include <lrfsi/sweep/sweep.h>

namespace lrfsi {

/// Fewer solutions than this are stored one by one, without a common basis.
constexpr int fewest_samples_to_compress = 8;

/// The state of one sweep: its samples, equations and factorization, and the result so far. Every
/// method hands its solutions to this class, which alone decides whether a sample has converged.
class SweepContext {
public:
  /// With `previous`, the sweep is one step in time. All arguments must outlive the context.
  SweepContext(const ParametricProblem &problem, const SampleSet &samples,
               const SweepSettings &settings, FactorizedJacobian &jacobian,
               const PreviousStep *previous = nullptr);

  const SampleSet &samples;
  const SweepSettings &settings;
  const Equations equations;
  const Batch all_samples;
  FactorizedJacobian &jacobian;
  SweepResult result;

  // The box of the whole sweep, and the clusters of the cluster methods. They follow from the
  // samples and the settings, unless a sweep in groups or in time replaces them.
  ParameterBox range;
  std::vector<SampleInterval> cluster_intervals;

  /// False in every time step but the last. The error estimates may then take fewer chord steps.
  bool is_final = true;

  /// Whether the iterations of the adaptive method watch the errors of the fields too. That costs
  /// solves, so it is turned on only once the residual has proved to be a poor guide.
  bool watches_fields = false;

  /// Take over what an earlier run has finished, and call `hooks.on_piece` after each later
  /// `store`.
  void resume(SweepHooks hooks);

  /// Whether the result holds a solution for the sample. A sample is open until it does.
  bool is_stored(int sample) const { return is_stored_[sample]; }
  std::vector<int> open_samples() const;

  /// Add factors to the result. Their samples must have been checked, and must still be open.
  void store(SolutionPiece piece);

  /// Show the progress of the iterations that follow under this name, until samples are done.
  void begin_stage(const std::string &name);

  /// Count samples as done in the progress bar.
  void advance(int count);

  /// A start for a sample: in time its old state, and else the solution of the last converged
  /// sample before it in the list, or zero.
  Vector cold_start(int sample) const;

  SolverControl solver_control(double absolute_tolerance, int max_iterations) const;

  int n_samples() const { return all_samples.size(); }

  /// Enter the residuals, outputs and verdicts of a batch of samples, from their states as stored.
  /// A sample has converged if its residual meets the tolerance. It also has if its residual is at
  /// the rounding level and the errors of its fields are within error_bound(). These are estimated
  /// by chord steps, so `jacobian` should have been factorized near such a sample.
  void check(const std::vector<int> &some, const Matrix &states);

  double error_bound() const { return field_error_bound(settings.tolerance); }

  /// Whether these errors are so far below the bound that samples without an estimate are safe too.
  bool are_safe(const Matrix &errors) const { return errors.maxCoeff() <= error_bound() / 4; }

  /// What the iterations aim at, where rounding errors allow it. They estimate an error from a
  /// single step, which can be far too low, so they aim at a tenth of the bound.
  Accuracy wanted_accuracy() const {
    return {settings.tolerance, watches_fields ? error_bound() / 10 : HUGE_VAL};
  }

  /// The estimated errors of some samples, as (field, column). Factorizes if nothing is factorized.
  Matrix field_errors(const Batch &batch, const Matrix &states);

  /// Enter such errors of checked samples. A sample with an error past the bound has not converged.
  void judge_fields(const std::vector<int> &some, const Matrix &errors);

  /// The methods other than the adaptive one go by the residual alone. If that is blind to a field
  /// (accuracy.h), `check` estimates the errors of every sample. Returns whether it does. The first
  /// call for a sample with a load decides this from its solution `state`, for the whole sweep.
  bool estimates_every_sample(int sample, const Vector &state);

  /// For each field, its least norm among the solutions whose accuracy was tested; empty if none
  /// was. TimeStepper derives Equations::least_field_norms for later steps from it.
  Vector least_norms_seen;

  /// Raise the result's error estimates to `errors`, one for each field, and change no verdict.
  void note_field_errors(const Vector &errors);

  /// Check all samples from their factors, and store those. `failure` is the reason that is given
  /// for a sample that has not converged and has no reason yet.
  void check_and_store(SolutionPiece piece, const std::string &failure);

  /// The same for one sample's state, as it is.
  void check_and_store(int sample, const Vector &state, const std::string &failure);

  /// Store the states x_D for some samples.
  void store_at_rest(const std::vector<int> &some);

  /// Store those open samples as failed that the problem calls unsolvable.
  void store_unsolvable();
  bool has_unsolvable_samples = false;

private:
  std::vector<int> check_residuals(const std::vector<int> &some, const Matrix &states);
  void judge_blind_residuals(const std::vector<int> &some, const Matrix &states);
  void note_norms(const Matrix &states);
  void take_over(SolutionPiece piece, const std::map<int, std::string> &earlier_failures);

  std::optional<ProgressBar> progress_;
  std::vector<bool> is_stored_;
  std::optional<bool> is_blind_;
  std::function<void(const SweepResult &)> on_piece_;
};

/// Enter samples that are unsolvable for these `reasons` into `result`, and return their states at
/// rest.
SolutionPiece enter_unsolvable(const ParametricProblem &problem, const SampleSet &samples,
                               const std::map<int, std::string> &reasons, SweepResult &result);

/// Whether a method takes the terms g_q apart, and so can have no non-affine coefficients.
inline bool needs_affine_problem(SweepMethod method) {
  return method != SweepMethod::adaptive && method != SweepMethod::per_sample;
}

/// Throws InputError if the samples or the settings are invalid, or do not suit the problem.
void require_valid(const ParametricProblem &problem, const SampleSet &samples,
                   const SweepSettings &settings);

/// Run the method that the settings name.
void run_method(SweepContext &context);

/// solve_sweep on several groups of ranks.
SweepResult sweep_in_groups(const ParametricProblem &problem, const SampleSet &samples,
                            const SweepSettings &settings, SweepHooks hooks);

// The methods. Each stores every open sample once.

/// Polynomials in the parameters, on as few clusters as will do, each with one factorization.
void sweep_adaptively(SweepContext &context);

/// One Newton (or Picard) step for each cluster, as a matrix equation in low rank.
void sweep_by_clusters(SweepContext &context, Linearization linearization);

/// A linear sweep as one matrix equation. It keeps a factorization that is there already, and so
/// needs only one for all steps in time.
void sweep_by_matrix_equation(SweepContext &context);

/// A baseline for linear problems: GMRES or Chebyshev for each sample, with a few factorizations.
void sweep_with_shared_preconditioners(SweepContext &context, InnerSolver solver);

/// Newton's method for one sample after the other, each started from the last.
void sweep_per_sample(SweepContext &context);

} // namespace lrfsi
