#include "sweep/equations.h"

#include "base/lanes.h"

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

Equations::Equations(const ParametricProblem &problem)
    : problem_(problem), dirichlet_(problem.dirichlet_data()) {}

int Equations::batch_width() {
  return 4 * n_lanes;
}

Batch Equations::prepare(const SampleSet &samples) const {
  Batch batch;
  batch.coefficients.resize(problem_.coefficients(samples.col(0)).size(), samples.cols());
  batch.dirichlet_weights.resize(dirichlet_.modes.cols(), samples.cols());
  for (Eigen::Index j = 0; j < samples.cols(); ++j) {
    batch.coefficients.col(j) = problem_.coefficients(samples.col(j));
    batch.dirichlet_weights.col(j) = problem_.dirichlet_weights(samples.col(j));
  }
  const Vector norms = reference_norms(batch);
  batch.reference_norms = (norms.array() == 0).select(1, norms);
  return batch;
}

// Samples with the same Dirichlet values share the vectors g_q(x_D), so their norms come free.
Vector Equations::reference_norms(const Batch &batch) const {
  std::map<std::vector<double>, std::vector<int>> samples_by_weights;
  for (int j = 0; j < batch.coefficients.cols(); ++j) {
    const auto weights = batch.dirichlet_weights.col(j);
    samples_by_weights[{weights.data(), weights.data() + weights.size()}].push_back(j);
  }
  const int n_terms = static_cast<int>(batch.coefficients.rows());
  Vector norms(batch.coefficients.cols());
  std::vector<int> loners;
  for (const auto &[weights, samples] : samples_by_weights) {
    if (reference_factors_.count(weights) == 0 && static_cast<int>(samples.size()) > n_terms) {
      const Vector rest = rest_states(batch.dirichlet_weights.col(samples.front()));
      reference_factors_[weights] =
          triangular_factor(communicator(), residual_terms(rest, n_terms));
    }
    if (const auto factor = reference_factors_.find(weights); factor != reference_factors_.end())
      norms(samples) = (factor->second * batch.coefficients(Eigen::all, samples)).colwise().norm();
    else
      loners.insert(loners.end(), samples.begin(), samples.end());
  }
  for (const std::vector<int> &some : in_batches(loners)) {
    const Evaluation at_rest = evaluate(rest_states(batch.dirichlet_weights(Eigen::all, some)),
                                        batch.coefficients(Eigen::all, some));
    norms(some) = column_norms(communicator(), at_rest.residuals);
  }
  return norms;
}

Evaluation Equations::evaluate(const MatrixView &states, const Matrix &coefficients) const {
  const ScopedTimer timer("residuals");
  Evaluation evaluation = problem_.evaluate(states, coefficients);
  clear_dirichlet_rows(evaluation.residuals);
  return evaluation;
}

Vector Equations::relative_norms(const Matrix &residuals, const Batch &batch) const {
  const ScopedTimer timer("residuals");
  return column_norms(communicator(), residuals).cwiseQuotient(batch.reference_norms);
}

SparseMatrix Equations::jacobian(const Vector &state, const Vector &coefficients,
                                 Linearization linearization) const {
  const ScopedTimer timer("jacobian assembly");
  SparseMatrix matrix = problem_.jacobian(state, coefficients, linearization);
  matrix.replace_rows(dirichlet_.rows, 1);
  return matrix;
}

SparseMatrix Equations::jacobian_term(const Vector &state, int term, int n_terms,
                                      Linearization linearization) const {
  const ScopedTimer timer("jacobian assembly");
  SparseMatrix matrix = problem_.jacobian(state, Vector::Unit(n_terms, term), linearization);
  matrix.replace_rows(dirichlet_.rows, 0);
  return matrix.compressed();
}

Matrix Equations::residual_terms(const Vector &state, int n_terms) const {
  return evaluate(state.replicate(1, n_terms), Matrix::Identity(n_terms, n_terms)).residuals;
}

Matrix Equations::rest_states(const Matrix &dirichlet_weights) const {
  return dirichlet_.modes * dirichlet_weights;
}

void Equations::clear_dirichlet_rows(Matrix &block) const {
  parallel_for(static_cast<int>(block.cols()), [&](int j) {
    for (const int row : dirichlet_.rows)
      block(row, j) = 0;
  });
}

void Equations::impose_dirichlet_values(Matrix &states, const Matrix &dirichlet_weights) const {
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
