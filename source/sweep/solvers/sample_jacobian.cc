#include "sweep/solvers/sample_jacobian.h"

#include "sweep/solvers/multigrid_support.h"

#include <lrfsi/base/timer.h>

namespace lrfsi {

SampleJacobian::SampleJacobian(const Equations &equations, Vector state, Batch sample)
    : equations_(equations), state_(std::move(state)), sample_(std::move(sample)) {}

const SparseMatrix &SampleJacobian::matrix() const {
  if (!matrix_)
    matrix_ = equations_.jacobian(state_, sample_);
  return *matrix_;
}

void SampleJacobian::read(const std::function<void(const RowSource &)> &use) const {
  if (!uses_multigrid(equations_.problem()))
    return use(rows_of(matrix()));
  const PreviousStep *previous = equations_.previous_step();
  equations_.problem().multigrid()->read_jacobian(
      state_, previous != nullptr ? equations_.old_states(sample_) : Matrix(state_.size(), 0),
      sample_.coefficients, previous != nullptr ? previous->step : TimeStep{}, use);
}

Vector SampleJacobian::column_norms() const {
  const ScopedTimer timer("jacobian assembly");
  Vector norms;
  read([&](const RowSource &rows) { norms = read_rows(rows, {}); });
  return norms;
}

// (g(state + h x) - g(state - h x)) / 2 h. In the weighted norm, h x is a small part of the state,
// or of the load if the state is nearly zero. The errors are then near 1e-10.
Matrix SampleJacobian::times(const Matrix &x, const Vector &weights) const {
  if (!uses_multigrid(equations_.problem()))
    return matrix() * x;
  const auto length = [&](const Matrix &vector) {
    return lrfsi::column_norms(equations_.communicator(), vector, weights)[0];
  };
  const double h = 1e-6 * std::max(length(state_), sample_.reference_norms()[0]) / length(x);
  if (!std::isfinite(h))
    return 0 * x;
  Matrix states(state_.size(), 2);
  states << state_ + h * x, state_ - h * x;
  const Matrix residuals = equations_.evaluate(states, sample_.subset({0, 0})).residuals;
  return (residuals.col(0) - residuals.col(1)) / (2 * h);
}

} // namespace lrfsi
