#include "sweep/piece_builder.h"

#include <algorithm>
#include <utility>

namespace lrfsi {
namespace {

// The column norms of the Jacobian with the largest value of each coefficient.
Vector strictest_weights(const SweepContext &context, const std::vector<int> &samples,
                         const Vector &state) {
  const Vector largest =
      context.all_samples.coefficients(Eigen::all, samples).cwiseAbs().rowwise().maxCoeff();
  const Vector norms = context.equations.jacobian(state, largest).column_norms();
  return (norms.array() > 0 && norms.array().isFinite()).select(norms, 1);
}

} // namespace

PieceBuilder::PieceBuilder(SweepContext &context, const std::vector<int> &samples,
                           const Vector &typical)
    : context_(context),
      basis_(context.equations.communicator(), strictest_weights(context, samples, typical)) {}

void PieceBuilder::set_coordinates(const std::vector<int> &samples, const Matrix &coordinates) {
  for (int j = 0; j < coordinates.cols(); ++j)
    coordinates_[samples[j]] = coordinates.col(j);
  unchecked_.insert(unchecked_.end(), samples.begin(), samples.end());
}

void PieceBuilder::set_states(const std::vector<int> &samples, Matrix states,
                              const Vector &residuals) {
  constexpr double share_of_spare = 1. / 20;
  const Eigen::ArrayXd spare = (context_.settings.tolerance - residuals.array()).abs();
  context_.equations.clear_dirichlet_rows(states);
  const Vector allowed_errors = share_of_spare * spare.min(context_.settings.tolerance) *
                                context_.all_samples.reference_norms(samples).array();
  set_coordinates(samples, basis_.absorb(states, allowed_errors));
}

Matrix PieceBuilder::coordinates_of(const std::vector<int> &samples) const {
  Matrix coordinates = Matrix::Zero(basis_.size(), static_cast<int>(samples.size()));
  for (int j = 0; j < coordinates.cols(); ++j) {
    const Vector &known = coordinates_.at(samples[j]);
    coordinates.col(j).head(known.size()) = known;
  }
  return coordinates;
}

Matrix PieceBuilder::states(const std::vector<int> &samples) const {
  Matrix states = basis_.expand(coordinates_of(samples));
  context_.equations.impose_dirichlet_values(
      states, context_.all_samples.dirichlet_weights(Eigen::all, samples));
  return states;
}

std::vector<int> PieceBuilder::check() {
  std::vector<int> missed;
  for (const std::vector<int> &some : in_batches(std::exchange(unchecked_, {}))) {
    context_.check(some, states(some));
    std::copy_if(some.begin(), some.end(), std::back_inserter(missed),
                 [&](int sample) { return !context_.result.converged[sample]; });
  }
  return missed;
}

void PieceBuilder::store(std::optional<Interpolant> interpolant) {
  check();
  std::vector<int> samples;
  samples.reserve(coordinates_.size());
  for (const auto &entry : coordinates_)
    samples.push_back(entry.first);
  if (interpolant)
    interpolant->surpluses.conservativeResizeLike(
        Matrix::Zero(basis_.size(), interpolant->surpluses.cols()));
  LowRankMatrix states = context_.equations.with_dirichlet_values(
      {basis_.vectors(), coordinates_of(samples).transpose()},
      context_.all_samples.dirichlet_weights(Eigen::all, samples));
  context_.result.pieces.push_back({std::move(samples), std::move(states), std::move(interpolant)});
}

} // namespace lrfsi
