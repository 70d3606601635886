#include "sweep/sweep_context.h"

#include <limits>

namespace lrfsi {

SweepContext::SweepContext(const ParametricProblem &problem, const SampleSet &samples,
                           const SweepSettings &settings)
    : samples(samples),
      settings(settings),
      equations(problem),
      all_samples(equations.prepare(samples)),
      jacobian(equations) {
  result.residuals.setConstant(n_samples(), NAN);
  result.margins.setConstant(n_samples(), std::numeric_limits<double>::infinity());
  result.outputs.setConstant(static_cast<int>(problem.output_names().size()), n_samples(), NAN);
  result.converged.assign(n_samples(), false);
}

void SweepContext::check_and_store(SolutionPiece piece) {
  for (int first = 0; first < piece.states.n_columns(); first += Equations::batch_width()) {
    const int count = std::min(Equations::batch_width(), piece.states.n_columns() - first);
    const std::vector<int> some(piece.samples.begin() + first,
                                piece.samples.begin() + first + count);
    const Batch batch = all_samples.subset(some);
    const Matrix states = piece.states.columns(first, count);
    const Evaluation evaluation = equations.evaluate(states, batch.coefficients);
    result.residuals(some) = equations.relative_norms(evaluation.residuals, batch);
    if (result.outputs.rows() > 0)
      result.outputs(Eigen::all, some) = evaluation.outputs;
    if (evaluation.margins.size() > 0)
      result.margins(some) = evaluation.margins;
    for (int j = 0; j < count; ++j) {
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
  result.pieces.push_back(std::move(piece));
}

} // namespace lrfsi
