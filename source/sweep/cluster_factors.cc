#include "sweep/cluster_factors.h"

#include "base/assertion.h"

#include <lrfsi/base/interrupt.h>
#include <lrfsi/base/timer.h>

#include <algorithm>
#include <limits>

namespace lrfsi {
namespace {

// The column norms of the Jacobian with the largest value of each coefficient.
Vector strictest_weights(const SweepContext &context, const std::vector<int> &samples,
                         const Vector &state) {
  LRFSI_ASSERT(!samples.empty());
  const Vector largest =
      context.all_samples.coefficients(Eigen::all, samples).cwiseAbs().rowwise().maxCoeff();
  const Batch variant =
      context.equations.affine_variants(context.all_samples, samples.front(), largest);
  auto &[coefficients, norms] = context.jacobian.kept_norms;
  if (coefficients.size() == 0 || coefficients != variant.coefficients)
    norms = SampleJacobian(context.equations, state, variant).column_norms();
  coefficients = variant.coefficients;
  return (norms.array() > 0 && norms.array().isFinite()).select(norms, 1);
}

// In this norm, an error is about as large as the misfit that it causes times the reference norm.
Vector basis_weights(const SweepContext &context, const std::vector<int> &samples,
                     const Vector &state, const Accuracy &accuracy) {
  Vector weights = strictest_weights(context, samples, state);
  if (!accuracy.watches_fields() || !context.jacobian.is_ready())
    return weights;
  const Batch middle = context.all_samples.subset({samples[samples.size() / 2]});
  const FieldNorms norms(context.equations, context.jacobian, middle, state, accuracy.field_error);
  const double reference_norm = context.all_samples.subset(samples).reference_norms().mean();
  return weights.cwiseMax(accuracy.residual_for_error() * reference_norm * norms.weights());
}

} // namespace

ClusterFactors::ClusterFactors(SweepContext &context, const std::vector<int> &samples,
                               const Vector &typical, const Accuracy &accuracy)
    : context_(context),
      basis_(context.equations.communicator(), basis_weights(context, samples, typical, accuracy)) {
}

void ClusterFactors::set_coordinates(const std::vector<int> &samples, const Matrix &coordinates) {
  LRFSI_ASSERT(coordinates.cols() == static_cast<Eigen::Index>(samples.size()));
  for (int j = 0; j < coordinates.cols(); ++j)
    coordinates_[samples[j]] = coordinates.col(j);
  unchecked_.insert(unchecked_.end(), samples.begin(), samples.end());
}

void ClusterFactors::set_states(const std::vector<int> &samples, const Matrix &states,
                                const Vector &residuals) {
  LRFSI_ASSERT(states.cols() == static_cast<Eigen::Index>(samples.size()));
  LRFSI_ASSERT(residuals.size() == states.cols());
  constexpr double fraction_of_spare = 1. / 20;
  const double tolerance = context_.settings.tolerance;
  const Eigen::ArrayXd spare = (tolerance - residuals.array()).abs().min(tolerance);
  const Eigen::ArrayXd allowed_errors =
      fraction_of_spare * spare * context_.all_samples.subset(samples).reference_norms().array();
  Matrix free_parts = states;
  context_.equations.clear_dirichlet_rows(free_parts);
  const Matrix coordinates = basis_.absorb(std::move(free_parts), allowed_errors);
  set_coordinates(samples, coordinates);

  const Eigen::ArrayXd rounding =
      std::numeric_limits<double>::epsilon() * coordinates.colwise().norm().transpose();
  // The check can wait, unless rounding may spoil a sample or a residual is above the tolerance.
  // The latter needs an error estimate, and so the factorization with which it was just solved.
  if ((rounding < allowed_errors && residuals.array() <= tolerance).all())
    return;
  check();
  for (int j = 0; j < states.cols(); ++j)
    if (residuals[j] <= tolerance && !context_.result.converged[samples[j]]) {
      remove(samples[j]);
      context_.check_and_store(samples[j], states.col(j), "");
    }
}

void ClusterFactors::remove(int sample) {
  coordinates_.erase(sample);
  unchecked_.erase(std::remove(unchecked_.begin(), unchecked_.end(), sample), unchecked_.end());
}

std::vector<int> ClusterFactors::samples() const {
  std::vector<int> members;
  members.reserve(coordinates_.size());
  for (const auto &entry : coordinates_)
    members.push_back(entry.first);
  return members;
}

Matrix ClusterFactors::coordinates_of(const std::vector<int> &samples) const {
  Matrix coordinates = Matrix::Zero(basis_.size(), static_cast<int>(samples.size()));
  for (int j = 0; j < coordinates.cols(); ++j) {
    const Vector &known = coordinates_.at(samples[j]);
    coordinates.col(j).head(known.size()) = known;
  }
  return coordinates;
}

Matrix ClusterFactors::states(const std::vector<int> &samples) const {
  Matrix states = basis_.expand(coordinates_of(samples));
  context_.equations.impose_dirichlet_values(
      states, context_.all_samples.dirichlet_weights(Eigen::all, samples));
  return states;
}

std::vector<int> ClusterFactors::check() {
  std::vector<int> missed;
  for (const std::vector<int> &some : in_batches(unchecked_)) {
    context_.check(some, states(some));
    std::copy_if(some.begin(), some.end(), std::back_inserter(missed), [&](int sample) {
      return !context_.result.converged[sample] ||
             context_.result.limited_by_rounding.count(sample) > 0;
    });
  }
  unchecked_.clear();
  return missed;
}

void ClusterFactors::store(std::optional<Interpolant> interpolant) {
  check();
  std::vector<int> samples = this->samples();
  if (samples.empty())
    return;
  for (const int sample : samples)
    if (!context_.result.converged[sample])
      context_.result.failures.emplace(sample, rounding_failure(context_.result.residuals[sample]));
  if (interpolant)
    interpolant->surpluses.conservativeResizeLike(
        Matrix::Zero(basis_.size(), interpolant->surpluses.cols()));
  Matrix coordinates = coordinates_of(samples).transpose();
  LowRankMatrix free_part{basis_.release(), std::move(coordinates)};
  if (!interpolant) { // so that a product adds the small terms first, as GrowingBasis::expand does
    free_part.left.rowwise().reverseInPlace();
    free_part.right.rowwise().reverseInPlace();
  }
  LowRankMatrix states = context_.equations.with_dirichlet_values(
      std::move(free_part), context_.all_samples.dirichlet_weights(Eigen::all, samples));
  context_.store({std::move(samples), std::move(states), std::move(interpolant)});
}

void SampleCollector::add(int sample, const SingleSolution &solution) {
  constexpr int max_rank = 100;
  constexpr double seconds_between_checkpoints = 300;
  context_.advance(1);
  if (context_.n_samples() < fewest_samples_to_compress) {
    context_.check_and_store(sample, solution.state, solution.failure);
    return;
  }
  if (!solution.converged())
    context_.result.failures[sample] = solution.failure;
  if (!factors_)
    factors_.emplace(context_, index_range(0, context_.n_samples()),
                     solution.is_solution() ? solution.state : context_.cold_start(sample),
                     context_.wanted_accuracy());
  factors_->set_states({sample}, solution.state, Vector::Constant(1, solution.residual));
  if (solution.converged() && context_.estimates_every_sample(sample, solution.state))
    factors_->check(); // now, while the factorization suits the sample
  const bool is_overdue = context_.equations.communicator().any(seconds_since(last_store_) >
                                                                seconds_between_checkpoints);
  if (factors_->basis().size() >= max_rank || is_overdue)
    flush();
}

void SampleCollector::flush() {
  if (factors_)
    factors_->store();
  factors_.reset();
  last_store_ = std::chrono::steady_clock::now();
}

void SampleCollector::collect(const std::function<void()> &solve_all) {
  try {
    solve_all();
  } catch (const Interrupted &) {
    flush();
    throw;
  }
  flush();
}

} // namespace lrfsi
