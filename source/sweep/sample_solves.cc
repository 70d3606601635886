#include "sweep/sample_solves.h"

#include "sweep/chord.h"

#include <algorithm>

namespace lrfsi {

std::map<int, std::string> solve_samples(SweepContext &context, PieceBuilder &piece,
                                         const std::vector<int> &some, Matrix states,
                                         double tolerance) {
  // Below the tolerance, to leave room for the compression.
  const double aim = tolerance / 2;
  const Batch batch = context.all_samples.subset(some);
  Vector residuals =
      chord_iteration(context.equations, context.jacobian, batch, {aim}, states).residuals;
  std::map<int, std::string> failures;
  std::vector<int> columns;
  std::vector<int> solved;
  for (int j = 0; j < batch.size(); ++j) {
    if (!(residuals[j] <= tolerance)) {
      const SingleSolution solution = solve_with_reuse(context.equations, context.jacobian,
                                                       batch.subset({j}), aim, states.col(j));
      if (!solution.is_solution()) {
        failures[some[j]] = solution.failure;
        piece.remove(some[j]);
        continue;
      }
      states.col(j) = solution.state;
      residuals[j] = solution.residual;
    }
    columns.push_back(j);
    solved.push_back(some[j]);
  }
  if (!solved.empty())
    piece.set_states(solved, states(Eigen::all, columns), residuals(columns));
  return failures;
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

void estimate_errors(SweepContext &context, const std::vector<int> &samples, const Matrix &states) {
  if (samples.empty() || !context.jacobian.is_ready() || !context.wants_error_estimates)
    return;
  const Matrix changes = chord_steps(context.equations, context.jacobian,
                                     context.all_samples.subset(samples), states) -
                         states;
  const Communicator &communicator = context.equations.communicator();
  for (const Field &field : context.equations.problem().fields()) {
    const Vector errors = column_norms(communicator, changes(field.rows, Eigen::all));
    const Vector sizes = column_norms(communicator, states(field.rows, Eigen::all));
    double &estimate = context.result.error_estimates[field.name];
    estimate =
        std::max(estimate, (sizes.array() > 0).select(errors.cwiseQuotient(sizes), 0).maxCoeff());
  }
}

} // namespace lrfsi
