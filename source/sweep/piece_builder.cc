#include "sweep/piece_builder.h"

namespace lrfsi {

// With the largest value of each coefficient, so that the norm is strict enough for every sample.
Vector PieceBuilder::weights_for_all_samples() const {
  const Vector state = Vector::Zero(context_.equations.n_owned());
  const Vector largest = context_.all_samples.coefficients.cwiseAbs().rowwise().maxCoeff();
  const Vector norms = context_.equations.jacobian(state, largest).column_norms();
  return (norms.array() > 0 && norms.array().isFinite()).select(norms, 1);
}

void PieceBuilder::add(int sample, const SingleSolution &solution) {
  constexpr int max_rank = 100;
  constexpr int fewest_worth_compressing = 8;
  if (!solution.converged())
    context_.result.failures[sample] = solution.failure;
  if (context_.n_samples() < fewest_worth_compressing) {
    context_.check_and_store({{sample}, {solution.state, Matrix::Ones(1, 1)}});
    return;
  }

  const Equations &equations = context_.equations;
  if (!basis_)
    basis_.emplace(equations.communicator(), weights_for_all_samples());
  Matrix free_part = solution.state;
  equations.clear_dirichlet_rows(free_part);
  const double spare = solution.converged() ? context_.settings.tolerance - solution.residual : 0;
  const double allowed_error = spare / 50 * context_.all_samples.reference_norms[sample];
  coordinates_.emplace_back(basis_->absorb(free_part, Vector::Constant(1, allowed_error)));
  samples_.push_back(sample);
  if (basis_->size() >= max_rank)
    flush();
}

void PieceBuilder::flush() {
  if (samples_.empty())
    return;
  Matrix right = Matrix::Zero(static_cast<int>(samples_.size()), basis_->size());
  for (Eigen::Index j = 0; j < right.rows(); ++j)
    right.row(j).head(coordinates_[j].size()) = coordinates_[j];
  LowRankMatrix states = context_.equations.with_dirichlet_values(
      {basis_->vectors(), right}, context_.all_samples.subset(samples_).dirichlet_weights);
  context_.check_and_store({std::move(samples_), std::move(states)});
  basis_.reset();
  samples_.clear();
  coordinates_.clear();
}

} // namespace lrfsi
