#include "sweep/equations.h"

#include "base/assertion.h"
#include "base/lanes.h"
#include "linalg/tall_product.h"

#include <lrfsi/base/interrupt.h>
#include <lrfsi/base/threads.h>
#include <lrfsi/base/timer.h>

#include <numeric>

namespace lrfsi {

std::vector<int> index_range(int first, int count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), first);
  return indices;
}

std::vector<std::vector<int>> in_batches(const std::vector<int> &indices, int n_batches) {
  const std::size_t widest = 1UL * n_batches * Equations::batch_width();
  const std::size_t count = (indices.size() + widest - 1) / widest;
  const std::size_t width =
      count == 0 ? 1 : (indices.size() + count * n_lanes - 1) / (count * n_lanes) * n_lanes;
  std::vector<std::vector<int>> batches;
  for (std::size_t first = 0; first < indices.size(); first += width)
    batches.emplace_back(&indices[first], indices.data() + std::min(first + width, indices.size()));
  return batches;
}

Matrix dirichlet_weights_of(const ParametricProblem &problem, const SampleSet &samples,
                            double time) {
  Matrix weights(problem.dirichlet_weights_at(samples.col(0), time).size(), samples.cols());
  for (Eigen::Index j = 0; j < samples.cols(); ++j)
    weights.col(j) = problem.dirichlet_weights_at(samples.col(j), time);
  return weights;
}

Equations::Equations(const ParametricProblem &problem, const PreviousStep *previous)
    : problem_(problem),
      previous_(previous),
      dirichlet_(problem.dirichlet_data(previous == nullptr ? 0 : previous->step.end_time)),
      fields_(problem.fields()) {
  least_field_norms.setZero(static_cast<int>(fields_.size()));
}

int Equations::batch_width() {
  return 4 * n_lanes;
}

Batch Equations::without_history(const SampleSet &samples) const {
  LRFSI_ASSERT(samples.cols() > 0);
  const Eigen::Index n = samples.cols();
  const auto coefficients_of = [&](Eigen::Index j) {
    return previous_ == nullptr ? problem_.coefficients(samples.col(j))
                                : problem_.step_coefficients(samples.col(j), previous_->step);
  };
  Batch batch{
      Matrix(coefficients_of(0).size(), n),
      dirichlet_weights_of(problem_, samples, previous_ == nullptr ? 0 : previous_->step.end_time),
      Matrix(0, n), Vector::Zero(n)};
  for (Eigen::Index j = 0; j < n; ++j)
    batch.coefficients.col(j) = coefficients_of(j);
  return batch;
}

Batch Equations::prepare(const SampleSet &samples) const {
  LRFSI_ASSERT(previous_ == nullptr || previous_->old.states.n_columns() == samples.cols());
  Batch batch = without_history(samples);
  if (previous_ != nullptr) {
    batch.history = previous_->old.states.right.transpose();
    batch.raw_reference_norms = previous_->raw_reference_norms;
  }
  batch.raw_reference_norms = norms_at_rest(batch).cwiseMax(batch.raw_reference_norms);
  return batch;
}

Batch Equations::prepare_between(const SampleSet &points) const {
  Batch batch = without_history(points);
  if (previous_ != nullptr) {
    batch.history.resize(previous_->old.states.rank(), points.cols());
    batch.history << previous_->old.interpolant.value()(points),
        dirichlet_weights_of(problem_, points, previous_->start_time);
    batch.raw_reference_norms.setConstant(previous_->raw_reference_norms.minCoeff());
  }
  batch.raw_reference_norms = norms_at_rest(batch).cwiseMax(batch.raw_reference_norms);
  return batch;
}

// Stationary samples with the same Dirichlet values and shape have the same vectors g_q(x_D). With
// the QR decomposition [g_1 ... g_Q] = Q R, each norm is |R c|, and needs no residual of its own.
// That pays if there are more such samples than terms. The remaining samples are evaluated in
// batches.
Vector Equations::norms_at_rest(const Batch &batch) const {
  std::map<std::vector<double>, std::vector<int>> samples_by_weights;
  const std::vector<int> nonaffine = problem_.nonaffine_coefficients();
  for (int j = 0; j < batch.size(); ++j) {
    std::vector<double> weights(batch.dirichlet_weights.col(j).begin(),
                                batch.dirichlet_weights.col(j).end());
    for (const int q : nonaffine)
      weights.push_back(batch.coefficients(q, j));
    samples_by_weights[weights].push_back(j);
  }
  Vector norms(batch.size());
  std::vector<int> remaining;
  for (const auto &[weights, samples] : samples_by_weights) {
    if (previous_ == nullptr && reference_factors_.count(weights) == 0 &&
        static_cast<int>(samples.size()) > batch.coefficients.rows()) {
      const Matrix terms = Matrix::Identity(batch.coefficients.rows(), batch.coefficients.rows());
      reference_factors_[weights] = triangular_factor(
          communicator(), residuals_at_rest(affine_variants(batch, samples.front(), terms)));
    }
    if (const auto factor = reference_factors_.find(weights); factor != reference_factors_.end())
      norms(samples) = (factor->second * batch.coefficients(Eigen::all, samples)).colwise().norm();
    else
      remaining.insert(remaining.end(), samples.begin(), samples.end());
  }
  for (const std::vector<int> &some : in_batches(remaining))
    norms(some) = column_norms(communicator(), residuals_at_rest(batch.subset(some)));
  return norms;
}

// Where x_D may invert cells, g(x_D) is replaced by g(0) + (g(e x_D) - g(0)) / e for a small e.
Matrix Equations::residuals_at_rest(const Batch &batch) const {
  const Matrix states = rest_states(batch.dirichlet_weights);
  if (!problem_.moves_boundary())
    return evaluate(states, batch).residuals;
  constexpr double small = 1e-4;
  const Matrix at_zero = evaluate(0 * states, batch).residuals;
  return at_zero + (evaluate(small * states, batch).residuals - at_zero) / small;
}

Evaluation Equations::evaluate(const MatrixView &states, const Batch &batch) const {
  LRFSI_ASSERT(states.rows() == n_owned() && states.cols() == batch.size());
  stop_if_asked(communicator());
  const ScopedTimer timer("residuals");
  Evaluation evaluation =
      previous_ == nullptr
          ? problem_.evaluate_for_iteration(states, states.leftCols(0), batch.coefficients, nullptr)
          : problem_.evaluate_for_iteration(states, old_states(batch), batch.coefficients,
                                            &previous_->step);
  clear_dirichlet_rows(evaluation.residuals);
  return evaluation;
}

Evaluation Equations::evaluate_with_outputs(const MatrixView &states, const Batch &batch) const {
  LRFSI_ASSERT(states.rows() == n_owned() && states.cols() == batch.size());
  stop_if_asked(communicator());
  const ScopedTimer timer("residuals");
  Evaluation evaluation =
      previous_ == nullptr
          ? problem_.evaluate(states, batch.coefficients)
          : problem_.evaluate_step(states, old_states(batch), batch.coefficients, previous_->step);
  clear_dirichlet_rows(evaluation.residuals);
  return evaluation;
}

Vector Equations::relative_norms(const Matrix &residuals, const Batch &batch) const {
  LRFSI_ASSERT(residuals.cols() == batch.size());
  const ScopedTimer timer("residuals");
  return column_norms(communicator(), residuals).cwiseQuotient(batch.reference_norms());
}

SparseMatrix Equations::raw_jacobian(const Vector &state, const Batch &sample,
                                     Linearization linearization) const {
  LRFSI_ASSERT(state.size() == n_owned() && sample.size() == 1);
  return previous_ == nullptr
             ? problem_.jacobian(state, sample.coefficients, linearization)
             : problem_.step_jacobian(state, old_states(sample), sample.coefficients,
                                      previous_->step, linearization);
}

SparseMatrix Equations::jacobian(const Vector &state, const Batch &sample,
                                 Linearization linearization) const {
  const ScopedTimer timer("jacobian assembly");
  SparseMatrix matrix = raw_jacobian(state, sample, linearization);
  matrix.replace_rows(dirichlet_.rows, 1);
  return matrix;
}

SparseMatrix Equations::jacobian_term(const Vector &state, const Batch &sample, int term,
                                      Linearization linearization) const {
  LRFSI_ASSERT(0 <= term && term < sample.coefficients.rows());
  const ScopedTimer timer("jacobian assembly");
  SparseMatrix matrix = raw_jacobian(
      state, sample.variants(0, Vector::Unit(sample.coefficients.rows(), term)), linearization);
  matrix.replace_rows(dirichlet_.rows, 0);
  return matrix.compressed();
}

Batch Equations::affine_variants(const Batch &batch, int sample, Matrix other_coefficients) const {
  for (const int q : problem_.nonaffine_coefficients())
    other_coefficients.row(q).setConstant(batch.coefficients(q, sample));
  return batch.variants(sample, other_coefficients);
}

Matrix Equations::residual_terms(const Vector &state, const Batch &sample) const {
  const Eigen::Index n_terms = sample.coefficients.rows();
  return evaluate(state.replicate(1, n_terms),
                  sample.variants(0, Matrix::Identity(n_terms, n_terms)))
      .residuals;
}

Matrix Equations::old_states(const Batch &batch) const {
  LRFSI_ASSERT(previous_ != nullptr);
  const ScopedTimer timer("factor products");
  return tall_product(previous_->old.states.left, batch.history);
}

Matrix Equations::rest_states(const Matrix &dirichlet_weights) const {
  return tall_product(dirichlet_.modes, dirichlet_weights);
}

void Equations::clear_dirichlet_rows(Matrix &block) const {
  LRFSI_ASSERT(block.cols() == 0 || block.rows() == n_owned());
  parallel_for(static_cast<int>(block.cols()), [&](int j) {
    for (const int row : dirichlet_.rows)
      block(row, j) = 0;
  });
}

void Equations::impose_dirichlet_values(Matrix &states, const Matrix &dirichlet_weights) const {
  LRFSI_ASSERT(states.rows() == n_owned() && states.cols() == dirichlet_weights.cols());
  parallel_for(static_cast<int>(states.cols()), [&](int j) {
    for (const int row : dirichlet_.rows)
      states(row, j) = dirichlet_.modes.row(row).dot(dirichlet_weights.col(j));
  });
}

LowRankMatrix Equations::with_dirichlet_values(LowRankMatrix states,
                                               const Matrix &dirichlet_weights) const {
  clear_dirichlet_rows(states.left);
  states.add(1, {dirichlet_.modes, dirichlet_weights.transpose()});
  return states;
}

} // namespace lrfsi
