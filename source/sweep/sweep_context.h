#pragma once

#include "sweep/clusters.h"
#include "sweep/factorized_jacobian.h"

#include <lrfsi/base/log.h>
#include <lrfsi/krylov/control.h>
#include <lrfsi/sweep/sweep.h>

namespace lrfsi {

/// Fewer solutions than this are stored as they are.
constexpr int fewest_samples_to_compress = 8;

/// What every sweep method works on, and where it delivers.
class SweepContext {
public:
  /// With a `past`, the sweep is one step in time.
  SweepContext(const ParametricProblem &problem, const SampleSet &samples,
               const SweepSettings &settings, FactorizedJacobian &jacobian,
               const Past *past = nullptr);

  const SampleSet &samples;
  const SweepSettings &settings;
  const Equations equations;
  const Batch all_samples;
  FactorizedJacobian &jacobian;
  SweepResult result;

  // These start as the settings and the samples have them.
  ParameterBox range;
  std::vector<Cluster> clusters;
  bool wants_error_estimates = true;

  /// Take over what an earlier run has finished, and report each further piece.
  void resume(SweepHooks hooks);

  /// Whether a stored piece has the sample, and those that none has.
  bool is_stored(int sample) const { return is_stored_[sample]; }
  std::vector<int> open_samples() const;

  /// Keep a piece whose samples have been checked.
  void store(SolutionPiece piece);

  /// Count samples as done.
  void advance(int count);

  /// A start for a sample: in time its old state, and else the last stored solution before it, or
  /// zero.
  Vector cold_start(int sample) const;

  SolverControl solver_control(double absolute_tolerance, int max_iterations) const;

  int n_samples() const { return all_samples.size(); }

  /// Enter the residuals and outputs of a batch of samples, from their states as stored.
  void check(const std::vector<int> &some, const Matrix &states);

  /// Check all samples of a piece from its factors, and keep it. `failure` is why any might miss.
  void check_and_store(SolutionPiece piece, const std::string &failure);

  /// The same for one sample's state, as it is.
  void check_and_store(int sample, const Vector &state, const std::string &failure);

  /// Store the states x_D for some samples.
  void store_at_rest(const std::vector<int> &some);

private:
  std::optional<ProgressBar> progress_;
  std::vector<bool> is_stored_;
  std::function<void(const SweepResult &)> on_piece_;
};

/// Throws InputError.
void require_valid(const ParametricProblem &problem, const SampleSet &samples,
                   const SweepSettings &settings);

/// Run the method that the settings name.
void run_method(SweepContext &context);

/// solve_sweep on several groups of ranks.
SweepResult sweep_in_groups(const ParametricProblem &problem, const SampleSet &samples,
                            const SweepSettings &settings, SweepHooks hooks);

// The methods. Each delivers every open sample once.

/// Polynomials in the parameters on as few boxes as will do, each with one factorization.
void sweep_adaptively(SweepContext &context);

/// Algorithm 1 of Benner, Richter and Weinhandl: one matrix-Newton (or Picard) step a cluster.
void sweep_by_clusters(SweepContext &context, Linearization linearization);

/// A linear sweep as one matrix equation (Weinhandl, Benner and Richter). It keeps a factorization
/// that is there already, and so needs only one for all steps in time.
void sweep_by_matrix_equation(SweepContext &context);

/// Their baseline: the classical form of a solver for each sample, with a few shared
/// factorizations.
void sweep_with_shared_preconditioners(SweepContext &context, InnerSolver solver);

/// Newton's method for one sample after the other, each started from the last.
void sweep_per_sample(SweepContext &context);

} // namespace lrfsi
