#include "base/assertion.h"
#include "sweep/sweep_context.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/sweep/sweep.h>

#include <algorithm>

// A sweep solves one discretized problem for many parameter vectors mu_1, ..., mu_m, the samples:
//
//   g(x_j, mu_j) = sum_q c_q(mu_j) g_q(x_j) = 0,   j = 1, ..., m.
//
// The solutions of nearby samples are nearly linearly dependent, so they are stored cluster by
// cluster as low-rank factors, X = U V^T. The public type for the factors of one cluster is
// SolutionPiece, and variables of that type are called `piece`.
//
// This file checks the settings and starts the chosen method. doc/methods.md gives an overview.
//
//   equations.h            the residual and the Jacobian, with the Dirichlet conditions
//   sweep_context.h        the state of a sweep, and the decision whether a sample has converged
//   solvers/               Newton's method and chord steps, and the factorization that they use
//   accuracy.h             errors field by field, and the rounding level of the residual
//   clusters.h             how the samples are divided
//   cluster_factors.h      how solutions are compressed into U V^T
//   adaptive/              the default method
//   published/             the methods of Benner, Richter and Weinhandl
//   baselines/             one solve for each sample, for comparison
//   groups/                any of these methods on several groups of MPI ranks
//   time/                  any of these methods in each step of a time-dependent problem

namespace lrfsi {

SweepResult SweepResult::unsolved(const ParametricProblem &problem, int n_samples) {
  SweepResult result;
  result.residuals.setConstant(n_samples, NAN);
  result.margins.setConstant(n_samples, HUGE_VAL);
  result.outputs.setConstant(static_cast<int>(problem.output_names().size()), n_samples, NAN);
  result.converged.assign(n_samples, false);
  return result;
}

void SweepResult::copy_check(const SweepResult &other, int its_sample, int sample) {
  LRFSI_ASSERT(0 <= its_sample && its_sample < other.n_samples());
  LRFSI_ASSERT(0 <= sample && sample < n_samples());
  residuals[sample] = other.residuals[its_sample];
  margins[sample] = other.margins[its_sample];
  outputs.col(sample) = other.outputs.col(its_sample);
  converged[sample] = other.converged[its_sample];
  if (other.limited_by_rounding.count(its_sample) > 0)
    limited_by_rounding.insert(sample);
}

void SweepResult::raise_error_estimates(const std::map<std::string, double> &estimates) {
  for (const auto &[field, estimate] : estimates)
    error_estimates[field] =
        std::isnan(estimate) ? HUGE_VAL : std::max(error_estimates[field], estimate);
}

Vector SweepResult::state(int sample) const {
  for (const SolutionPiece &piece : pieces) {
    const auto place = std::find(piece.samples.begin(), piece.samples.end(), sample);
    if (place != piece.samples.end())
      return piece.states.columns(static_cast<int>(place - piece.samples.begin()), 1);
  }
  throw InputError("the sweep has no sample " + std::to_string(sample));
}

std::vector<int> SweepResult::converged_samples() const {
  std::vector<int> samples;
  for (int sample = 0; sample < n_samples(); ++sample)
    if (converged[sample])
      samples.push_back(sample);
  return samples;
}

int SweepResult::rank() const {
  int sum = 0;
  for (const SolutionPiece &piece : pieces)
    sum += piece.states.rank();
  return sum;
}

int SweepResult::n_converged() const {
  return static_cast<int>(std::count(converged.begin(), converged.end(), true));
}

bool needs_linear_problem(SweepMethod method) {
  return method == SweepMethod::matrix_equation || method == SweepMethod::per_sample_gmres ||
         method == SweepMethod::per_sample_chebyshev;
}

void require_valid(const ParametricProblem &problem, const SampleSet &samples,
                   const SweepSettings &settings) {
  if (samples.cols() == 0 || !samples.allFinite())
    throw InputError("a sweep needs at least one sample, and finite parameters");
  if (!(settings.tolerance > 0) || settings.clusters < 1 || settings.shared_preconditioners < 1 ||
      settings.groups < 1 || settings.rank < 0 || settings.restart < 0)
    throw InputError(
        "a sweep needs a positive tolerance, at least one cluster, preconditioner and group, and a "
        "rank and a restart of 0 or more");
  if (needs_linear_problem(settings.method) && !problem.is_linear())
    throw InputError("this sweep method needs a linear problem");
  if (needs_affine_problem(settings.method) && !problem.nonaffine_coefficients().empty())
    throw InputError(
        "this sweep method needs equations that are affine in all coefficients; use adaptive");
}

void run_method(SweepContext &context) {
  if (context.equations.previous_step() == nullptr) // in time, TimeStepper has left those out
    context.store_unsolvable();
  if (context.open_samples().empty())
    return;
  switch (context.settings.method) {
    case SweepMethod::adaptive:
      return sweep_adaptively(context);
    case SweepMethod::cluster_newton:
      return sweep_by_clusters(context, Linearization::newton);
    case SweepMethod::cluster_picard:
      return sweep_by_clusters(context, Linearization::picard);
    case SweepMethod::matrix_equation:
      return sweep_by_matrix_equation(context);
    case SweepMethod::per_sample:
      return sweep_per_sample(context);
    case SweepMethod::per_sample_gmres:
      return sweep_with_shared_preconditioners(context, InnerSolver::gmrest);
    case SweepMethod::per_sample_chebyshev:
      return sweep_with_shared_preconditioners(context, InnerSolver::chebyshevt);
  }
}

SweepResult solve_sweep(const ParametricProblem &problem, const SampleSet &samples,
                        const SweepSettings &settings, SweepHooks hooks) {
  require_valid(problem, samples, settings);
  if (settings.groups > 1 && problem.rows().communicator().size() > 1)
    return sweep_in_groups(problem, samples, settings, std::move(hooks));
  FactorizedJacobian jacobian(problem, hooks.earlier.factorizations);
  SweepContext context(problem, samples, settings, jacobian);
  context.resume(std::move(hooks));
  run_method(context);
  context.result.factorizations = jacobian.n_factorizations();
  return std::move(context.result);
}

} // namespace lrfsi
