#include "sweep/sweep_context.h"

#include <limits>

namespace lrfsi {

SweepContext::SweepContext(const ParametricProblem &problem, const SampleSet &samples,
                           const SweepSettings &settings)
    : samples(samples),
      settings(settings),
      equations(problem),
      all_samples(equations.prepare(samples)),
      jacobian(equations),
      progress("Solving", n_samples()) {
  result.residuals.setConstant(n_samples(), NAN);
  result.margins.setConstant(n_samples(), std::numeric_limits<double>::infinity());
  result.outputs.setConstant(static_cast<int>(problem.output_names().size()), n_samples(), NAN);
  result.converged.assign(n_samples(), false);
}

void SweepContext::check(const std::vector<int> &some, const Matrix &states) {
  const Batch batch = all_samples.subset(some);
  const Evaluation evaluation = equations.evaluate(states, batch.coefficients);
  result.residuals(some) = equations.relative_norms(evaluation.residuals, batch);
  if (result.outputs.rows() > 0)
    result.outputs(Eigen::all, some) = evaluation.outputs;
  if (evaluation.margins.size() > 0)
    result.margins(some) = evaluation.margins;
  for (int j = 0; j < batch.size(); ++j) {
    const int sample = some[j];
    result.converged[sample] = result.residuals[sample] <= settings.tolerance &&
                               evaluation.is_admissible(j) &&
                               result.outputs.col(sample).allFinite();
    if (result.converged[sample])
      result.failures.erase(sample);
    else if (!evaluation.is_admissible(j) && result.failures.count(sample) == 0)
      result.failures[sample] = equations.problem().describe_defect(states.col(j));
  }
}

void SweepContext::check_and_store(SolutionPiece piece) {
  int first = 0;
  for (const std::vector<int> &some : in_batches(piece.samples)) {
    check(some, piece.states.columns(first, static_cast<int>(some.size())));
    first += static_cast<int>(some.size());
  }
  result.pieces.push_back(std::move(piece));
}

} // namespace lrfsi
