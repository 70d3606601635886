#include "sweep/sweep_context.h"

#include "base/assertion.h"
#include "sweep/solvers/chord.h"

#include <lrfsi/base/errors.h>

#include <fmt/core.h>

namespace lrfsi {

SweepContext::SweepContext(const ParametricProblem &problem, const SampleSet &samples,
                           const SweepSettings &settings, FactorizedJacobian &jacobian,
                           const PreviousStep *previous)
    : samples(samples),
      settings(settings),
      equations(problem, previous),
      all_samples(equations.prepare(samples)),
      jacobian(jacobian),
      result(SweepResult::unsolved(problem, n_samples())),
      range(ParameterBox::around(samples)),
      cluster_intervals(equal_intervals(n_samples(), settings.clusters)),
      is_stored_(n_samples()) {
  // A method that stops on the residual alone leaves errors of the tolerance's size in a field that
  // should be zero. So it needs a higher floor under the norm of each field (FieldNorms).
  if (settings.method != SweepMethod::adaptive)
    equations.least_disturbance = 1e-2;
  if (previous == nullptr)
    progress_.emplace("Solving", n_samples());
}

void SweepContext::resume(SweepHooks hooks) {
  result.error_estimates = std::move(hooks.earlier.error_estimates);
  for (SolutionPiece &piece : hooks.earlier.pieces)
    take_over(std::move(piece), hooks.earlier.failures);
  on_piece_ = std::move(hooks.on_piece);
}

// Check the residuals of an earlier run's factors again. That run has already judged the fields.
void SweepContext::take_over(SolutionPiece piece,
                             const std::map<int, std::string> &earlier_failures) {
  // The checkpoints of release 0.1 can hold a sample twice.
  std::vector<int> columns;
  for (int j = 0; j < piece.states.n_columns(); ++j)
    if (!is_stored(piece.samples[j])) {
      piece.samples[columns.size()] = piece.samples[j];
      columns.push_back(j);
    }
  if (columns.empty())
    return;
  piece.samples.resize(columns.size());
  piece.states.right = piece.states.right(columns, Eigen::all).eval();

  int first = 0;
  for (const std::vector<int> &some : in_batches(piece.samples)) {
    const int count = static_cast<int>(some.size());
    for (const int j : check_residuals(some, piece.states.columns(first, count))) {
      result.converged[some[j]] = true;
      result.limited_by_rounding.insert(some[j]);
    }
    first += count;
  }
  for (const int sample : piece.samples)
    if (const auto failure = earlier_failures.find(sample); failure != earlier_failures.end()) {
      result.converged[sample] = false;
      result.limited_by_rounding.erase(sample);
      result.failures[sample] = failure->second;
    } else if (!result.converged[sample]) {
      result.failures.emplace(sample, "it missed the tolerance before the run was resumed");
    }
  advance(piece.states.n_columns());
  store(std::move(piece));
}

std::vector<int> SweepContext::open_samples() const {
  std::vector<int> open;
  for (int sample = 0; sample < n_samples(); ++sample)
    if (!is_stored(sample))
      open.push_back(sample);
  return open;
}

void SweepContext::store(SolutionPiece piece) {
  LRFSI_ASSERT(piece.states.n_columns() == static_cast<int>(piece.samples.size()));
  for (const int sample : piece.samples) {
    LRFSI_ASSERT(0 <= sample && sample < n_samples());
    if (is_stored_[sample])
      throw std::logic_error(fmt::format("sample {} would be stored twice", sample));
    is_stored_[sample] = true;
  }
  result.pieces.push_back(std::move(piece));
  result.factorizations = jacobian.n_factorizations();
  if (on_piece_)
    on_piece_(result);
}

// The progress of a stage is the number of digits that its residual has gained, over the number
// that a hundredth of the tolerance asks for.
void SweepContext::begin_stage(const std::string &name) {
  if (!progress_)
    return;
  progress_->show_stage(name, 0);
  equations.on_residual = [this, name, done = 0.](double residual) mutable {
    if (residual > 0)
      done = std::max(done, std::log(residual) / std::log(settings.tolerance / 100));
    progress_->show_stage(name, done);
  };
}

void SweepContext::advance(int count) {
  equations.on_residual = nullptr;
  if (progress_)
    progress_->advance(count);
}

Vector SweepContext::cold_start(int sample) const {
  LRFSI_ASSERT(0 <= sample && sample < n_samples());
  if (equations.previous_step() != nullptr)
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

// Returns the columns that only rounding errors keep above the tolerance.
std::vector<int> SweepContext::check_residuals(const std::vector<int> &some, const Matrix &states) {
  const Batch batch = all_samples.subset(some);
  const Evaluation evaluation = equations.evaluate_with_outputs(states, batch);
  result.residuals(some) = equations.relative_norms(evaluation.residuals, batch);
  if (result.outputs.rows() > 0)
    result.outputs(Eigen::all, some) = evaluation.outputs;
  if (evaluation.margins.size() > 0)
    result.margins(some) = evaluation.margins;
  constexpr double far_from_any_solution = 0.1;
  std::vector<int> near_misses;
  for (int j = 0; j < batch.size(); ++j) {
    const int sample = some[j];
    const bool is_sound = evaluation.is_admissible(j) && result.outputs.col(sample).allFinite();
    result.converged[sample] = is_sound && result.residuals[sample] <= settings.tolerance;
    result.limited_by_rounding.erase(sample);
    if (result.converged[sample])
      result.failures.erase(sample);
    else if (!evaluation.is_admissible(j) && result.failures.count(sample) == 0)
      result.failures[sample] = equations.problem().describe_defect(states.col(j));
    else if (is_sound && result.residuals[sample] < far_from_any_solution)
      near_misses.push_back(j);
  }
  std::vector<int> at_rounding_level;
  if (near_misses.empty())
    return at_rounding_level;
  const Vector levels =
      rounding_levels(equations, batch.subset(near_misses), states(Eigen::all, near_misses));
  for (int k = 0; k < levels.size(); ++k)
    if (result.residuals[some[near_misses[k]]] <= levels[k])
      at_rounding_level.push_back(near_misses[k]);
  return at_rounding_level;
}

void SweepContext::check(const std::vector<int> &some, const Matrix &states) {
  const std::vector<int> columns = check_residuals(some, states);
  judge_blind_residuals(some, states);
  if (columns.empty())
    return;
  std::vector<int> limited;
  for (const int j : columns) {
    limited.push_back(some[j]);
    result.converged[some[j]] = true;
    result.limited_by_rounding.insert(some[j]);
    result.failures.erase(some[j]);
  }
  judge_fields(limited, field_errors(all_samples.subset(limited), states(Eigen::all, columns)));
}

Matrix SweepContext::field_errors(const Batch &batch, const Matrix &states) {
  const int n_fields = static_cast<int>(equations.fields().size());
  if (batch.size() == 0 ||
      (batch.raw_reference_norms.isZero(0) && !equations.communicator().any(!states.isZero(0))))
    return Matrix::Zero(n_fields, batch.size()); // at rest without a load
  try {
    if (!jacobian.is_ready())
      jacobian.factorize({equations, states.col(0), batch.subset({0})});
  } catch (const SingularMatrix &) {
    return Matrix::Constant(n_fields, batch.size(), HUGE_VAL);
  }
  note_norms(states);
  return estimate_field_errors(
      equations, jacobian, batch, states, error_bound(),
      /*may_stop_early=*/(!is_final || is_blind_.has_value()) && !watches_fields);
}

void SweepContext::judge_fields(const std::vector<int> &some, const Matrix &errors) {
  LRFSI_ASSERT(errors.cols() == static_cast<Eigen::Index>(some.size()));
  for (int j = 0; j < errors.cols(); ++j) {
    const int sample = some[j];
    int field = 0;
    const double error = errors.col(j).maxCoeff(&field);
    if (!result.converged[sample])
      continue;
    if (error <= error_bound()) {
      note_field_errors(errors.col(j));
      continue;
    }
    result.converged[sample] = false;
    const std::string &name = equations.fields()[field].name;
    result.failures[sample] =
        result.limited_by_rounding.erase(sample) > 0
            ? fmt::format(
                  "rounding errors keep the residual at {:.1e} and the {}'s error at {:.0e}; "
                  "set Tolerance above a hundredth of the latter",
                  result.residuals[sample], name, error)
            : fmt::format(
                  "the residual is small, but the {}'s error stays at {:.0e}, above 100 "
                  "tolerances; the equations are nearly singular, so check the mesh and the "
                  "conditions, or raise Tolerance",
                  name, error);
  }
}

bool SweepContext::estimates_every_sample(int sample, const Vector &state) {
  if (settings.method == SweepMethod::adaptive || all_samples.raw_reference_norms[sample] == 0)
    return false; // without a load, all fields are mere noise
  if (!is_blind_) {
    note_norms(state);
    is_blind_ =
        is_residual_blind(equations, all_samples.subset({sample}), state, settings.tolerance);
  }
  return *is_blind_;
}

// For the methods other than the adaptive one. An error above error_bound() ends in a warning. Only
// one above gross_field_error fails the sample, since they promise no more than the residual.
void SweepContext::judge_blind_residuals(const std::vector<int> &some, const Matrix &states) {
  if (settings.method == SweepMethod::adaptive)
    return;
  std::vector<int> columns;
  std::vector<int> judged;
  for (int j = 0; j < states.cols(); ++j)
    if (result.converged[some[j]] && is_blind_.value_or(true) &&
        estimates_every_sample(some[j], states.col(j))) {
      columns.push_back(j);
      judged.push_back(some[j]);
    }
  const Matrix errors = field_errors(all_samples.subset(judged), states(Eigen::all, columns));
  for (int k = 0; k < errors.cols(); ++k) {
    int field = 0;
    if (const double error = errors.col(k).maxCoeff(&field);
        error <= gross_field_error(settings.tolerance)) {
      note_field_errors(errors.col(k));
    } else {
      result.converged[judged[k]] = false;
      result.failures[judged[k]] = fmt::format(
          "the residual is small, but the {} is off by {:.0e}; use Method = adaptive, which goes "
          "on "
          "until every field is accurate",
          equations.fields()[field].name, error);
    }
  }
}

void SweepContext::note_norms(const Matrix &states) {
  const Vector norms = FieldNorms(equations).norms(states).rowwise().minCoeff();
  least_norms_seen = least_norms_seen.size() == 0 ? norms : norms.cwiseMin(least_norms_seen);
}

void SweepContext::note_field_errors(const Vector &errors) {
  for (int f = 0; f < errors.size(); ++f)
    result.raise_error_estimates({{equations.fields()[f].name, errors[f]}});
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

void SweepContext::store_unsolvable() {
  std::map<int, std::string> reasons = equations.problem().unsolvable_samples(samples);
  has_unsolvable_samples = !reasons.empty();
  for (int sample = 0; sample < n_samples() && has_unsolvable_samples; ++sample)
    if (is_stored(sample))
      reasons.erase(sample);
  if (reasons.empty())
    return;
  store(enter_unsolvable(equations.problem(), samples, reasons, result));
  advance(static_cast<int>(reasons.size()));
}

SolutionPiece enter_unsolvable(const ParametricProblem &problem, const SampleSet &samples,
                               const std::map<int, std::string> &reasons, SweepResult &result) {
  std::vector<int> some;
  for (const auto &[sample, reason] : reasons) {
    some.push_back(sample);
    result.converged[sample] = false;
    result.failures[sample] = reason;
    result.residuals[sample] = 1; // at rest, by the definition of the reference norm
    result.margins[sample] = 0;
    result.outputs.col(sample).setConstant(NAN);
  }
  return {some,
          {problem.dirichlet_data(0).modes,
           dirichlet_weights_of(problem, samples(Eigen::all, some), 0).transpose()},
          {}};
}

} // namespace lrfsi
