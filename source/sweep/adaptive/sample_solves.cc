#include "sweep/adaptive/sample_solves.h"

#include "base/assertion.h"
#include "sweep/solvers/chord.h"

#include <lrfsi/base/errors.h>

#include <algorithm>

namespace lrfsi {

Vector refine_fields(SweepContext &context, const Batch &sample, SingleSolution &solution) {
  constexpr int most_rounds = 6;
  const Equations &equations = context.equations;
  Vector errors = context.field_errors(sample, solution.state);
  for (int round = 0; round < most_rounds && !context.are_safe(errors); ++round) {
    context.watches_fields = true;
    Accuracy accuracy = context.wanted_accuracy();
    accuracy.is_near_rounding = solution.is_limited_by_rounding;
    Matrix state = solution.state;
    try {
      if (round > 0)
        context.jacobian.factorize({equations, state, sample});
    } catch (const SingularMatrix &) {
      break;
    }
    chord_iteration(equations, context.jacobian, sample, {accuracy, 0.25}, state);
    const Vector new_errors = context.field_errors(sample, state);
    if (round > 1 && !(new_errors.maxCoeff() < errors.maxCoeff() / 2))
      break;
    errors = new_errors;
    solution.state = state;
    solution.residual =
        equations.relative_norms(equations.evaluate(state, sample).residuals, sample)[0];
  }
  return errors;
}

void store_with_accurate_fields(SweepContext &context, int sample, SingleSolution solution) {
  const Vector errors = refine_fields(context, context.all_samples.subset({sample}), solution);
  context.check({sample}, solution.state);
  context.judge_fields({sample}, errors);
  if (!context.result.converged[sample])
    context.result.failures.emplace(sample, rounding_failure(solution.residual));
  context.store({{sample}, {solution.state, Matrix::Ones(1, 1)}, {}});
}

void solve_samples(SweepContext &context, DirectSolves &direct_solves, ClusterFactors &factors,
                   const std::vector<int> &some, Matrix states, const Accuracy &accuracy) {
  LRFSI_ASSERT(states.cols() == static_cast<Eigen::Index>(some.size()));
  constexpr double fraction = 0.5; // to leave room for the compression
  const Batch batch = context.all_samples.subset(some);
  Vector residuals =
      chord_iteration(context.equations, context.jacobian, batch, {accuracy, fraction}, states)
          .misfits;
  std::vector<int> columns;
  std::vector<int> solved;
  for (int j = 0; j < batch.size(); ++j) {
    if (!(residuals[j] <= accuracy.residual)) {
      SingleSolution solution =
          direct_solves.solve_point(batch.subset({j}), fraction * accuracy.residual, states.col(j));
      if (!solution.is_solution()) {
        direct_solves.set_aside(some[j], solution.failure);
        factors.remove(some[j]);
        continue;
      }
      if (accuracy.watches_fields())
        refine_fields(context, batch.subset({j}), solution);
      states.col(j) = solution.state;
      residuals[j] = solution.residual;
    }
    columns.push_back(j);
    solved.push_back(some[j]);
  }
  if (!solved.empty())
    factors.set_states(solved, states(Eigen::all, columns), residuals(columns));
}

std::vector<int> likely_worst_samples(const SweepResult &result, std::vector<int> samples) {
  constexpr std::size_t n_of_each_kind = 8;

  samples.erase(std::remove_if(samples.begin(), samples.end(),
                               [&](int sample) { return !result.converged[sample]; }),
                samples.end());

  std::stable_sort(samples.begin(), samples.end(),
                   [&](int a, int b) { return result.residuals[a] > result.residuals[b]; });
  std::vector<int> chosen;
  for (std::size_t i = 0; i < samples.size();
       i += i < n_of_each_kind ? 1 : samples.size() / n_of_each_kind + 1)
    chosen.push_back(samples[i]);

  return chosen;
}

} // namespace lrfsi
