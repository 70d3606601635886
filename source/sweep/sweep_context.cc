#include "sweep/sweep_context.h"

namespace lrfsi {

SweepContext::SweepContext(const ParametricProblem &problem, const SampleSet &samples,
                           const SweepSettings &settings, FactorizedJacobian &jacobian,
                           const Past *past)
    : samples(samples),
      settings(settings),
      equations(problem, past),
      all_samples(equations.prepare(samples)),
      jacobian(jacobian),
      result(SweepResult::unsolved(problem, n_samples())),
      range(ParameterBox::around(samples)),
      clusters(consecutive_clusters(n_samples(), settings.clusters)),
      is_stored_(n_samples()) {
  if (past == nullptr)
    progress_.emplace("Solving", n_samples());
}

void SweepContext::resume(SweepHooks hooks) {
  result.failures = std::move(hooks.earlier.failures);
  result.error_estimates = std::move(hooks.earlier.error_estimates);
  for (SolutionPiece &piece : hooks.earlier.pieces) {
    advance(piece.states.n_columns());
    check_and_store(std::move(piece), "it missed the tolerance before the run was resumed");
  }
  on_piece_ = std::move(hooks.on_piece);
}

std::vector<int> SweepContext::open_samples() const {
  std::vector<int> open;
  for (int sample = 0; sample < n_samples(); ++sample)
    if (!is_stored(sample))
      open.push_back(sample);
  return open;
}

void SweepContext::store(SolutionPiece piece) {
  for (const int sample : piece.samples)
    is_stored_[sample] = true;
  result.pieces.push_back(std::move(piece));
  result.factorizations = jacobian.n_factorizations();
  if (on_piece_)
    on_piece_(result);
}

void SweepContext::advance(int count) {
  if (progress_)
    progress_->advance(count);
}

Vector SweepContext::cold_start(int sample) const {
  if (equations.past() != nullptr)
    return equations.old_states(all_samples.subset({sample}));
  int earlier = sample - 1;
  while (earlier >= 0 && !(is_stored(earlier) && result.converged[earlier]))
    --earlier;
  return earlier < 0 ? Vector::Zero(equations.n_owned()) : result.state(earlier);
}

SolverControl SweepContext::solver_control(double absolute_tolerance, int max_iterations) const {
  return {absolute_tolerance, 0, max_iterations,
          settings.restart > 0 ? settings.restart : max_iterations};
}

void SweepContext::check(const std::vector<int> &some, const Matrix &states) {
  const Batch batch = all_samples.subset(some);
  const Evaluation evaluation = equations.evaluate(states, batch);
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

void SweepContext::check_and_store(SolutionPiece piece, const std::string &failure) {
  int first = 0;
  for (const std::vector<int> &some : in_batches(piece.samples)) {
    check(some, piece.states.columns(first, static_cast<int>(some.size())));
    first += static_cast<int>(some.size());
  }
  for (const int sample : piece.samples)
    if (!result.converged[sample])
      result.failures.emplace(sample, failure);
  store(std::move(piece));
}

void SweepContext::check_and_store(int sample, const Vector &state, const std::string &failure) {
  check_and_store({{sample}, {state, Matrix::Ones(1, 1)}, {}}, failure);
}

void SweepContext::store_at_rest(const std::vector<int> &some) {
  if (!some.empty())
    check_and_store(
        {some,
         {equations.dirichlet_modes(), all_samples.dirichlet_weights(Eigen::all, some).transpose()},
         {}},
        "it was not solved");
}

} // namespace lrfsi
