#include "sweep/adaptive/neighbourhood.h"

#include "linalg/columns.h"
#include "sweep/adaptive/kernel_predictor.h"
#include "sweep/adaptive/sample_solves.h"
#include "sweep/solvers/chord.h"

#include <algorithm>

namespace lrfsi {
namespace {

// Of the accuracy. Together they leave room for the rounding errors of U v.
constexpr double fraction_for_samples = 0.5;
constexpr double fraction_for_basis = 0.2;

// From a good prediction, the first steps may raise the residual of a slender solid.
constexpr int patience_after_prediction = 8;

// The columns of `places`, each the farthest from the origin and from all before it.
std::vector<int> farthest_first(const Matrix &places) {
  Vector gaps = places.colwise().squaredNorm();
  std::vector<int> order;
  while (static_cast<Eigen::Index>(order.size()) < places.cols()) {
    gaps.maxCoeff(&order.emplace_back());
    gaps = gaps.cwiseMin(
        (places.colwise() - places.col(order.back())).colwise().squaredNorm().transpose());
    gaps[order.back()] = -1;
  }
  return order;
}

class Neighbourhood {
public:
  Neighbourhood(SweepContext &context, DirectSolves &direct_solves, const Vector &centre,
                const Accuracy &accuracy, ClusterFactors &factors)
      : context_(context),
        direct_solves_(direct_solves),
        accuracy_(accuracy),
        factors_(factors),
        places_(Matrix::Zero(context.samples.rows(), 1)) {
    Matrix free_part = centre;
    context.equations.clear_dirichlet_rows(free_part);
    coordinates_ = factors.basis().absorb(free_part, Vector::Zero(1));
  }

  // `places` are those of the samples `some`, from the centre. Unless `must_succeed`, it returns
  // false if the chord steps fail for one.
  bool solve(const std::vector<int> &some, const Matrix &places, bool must_succeed) {
    GrowingBasis &basis = factors_.basis();
    const Batch batch = context_.all_samples.subset(some);
    Matrix predicted = predict_by_kernel(places_, coordinates_, places);
    predicted.conservativeResizeLike(Matrix::Zero(basis.size(), predicted.cols()));
    const Matrix starts = basis.expand(predicted);
    Matrix states = starts;
    const Vector misfits =
        chord_iteration(context_.equations, context_.jacobian, batch,
                        {accuracy_, fraction_for_samples, 0, patience_after_prediction}, states)
            .misfits;
    std::vector<int> solved;
    std::vector<int> failed;
    for (int j = 0; j < batch.size(); ++j)
      (misfits[j] <= accuracy_.residual ? solved : failed).push_back(j);
    if (!failed.empty() && !must_succeed)
      return false;
    const auto samples_at = [&](std::vector<int> columns) {
      std::transform(columns.begin(), columns.end(), columns.begin(),
                     [&](int j) { return some[j]; });
      return columns;
    };

    // Only what was lacking is compressed, so the rounding errors of the rest stay out of the
    // basis.
    if (!solved.empty()) {
      Matrix lacking = (states - starts)(Eigen::all, solved);
      context_.equations.clear_dirichlet_rows(lacking);
      Matrix coordinates = basis.absorb(
          lacking, fraction_for_basis * accuracy_.residual * batch.reference_norms()(solved));
      coordinates.topRows(predicted.rows()) += predicted(Eigen::all, solved);
      factors_.set_coordinates(samples_at(solved), coordinates);
      append_columns(coordinates_, coordinates);
      append_columns(places_, Matrix(places(Eigen::all, solved)));
    }
    if (!failed.empty())
      repair(samples_at(failed), states(Eigen::all, failed));
    return true;
  }

  // By Newton's method, where chord steps do not help.
  void repair(const std::vector<int> &some, Matrix states) {
    solve_samples(context_, direct_solves_, factors_, some, std::move(states), accuracy_);
  }

private:
  SweepContext &context_;
  DirectSolves &direct_solves_;
  Accuracy accuracy_;
  ClusterFactors &factors_;
  Matrix places_; // of the centre and the solved samples
  Matrix coordinates_;
};

} // namespace

bool solve_neighbourhood(SweepContext &context, DirectSolves &direct_solves, const Cluster &cluster,
                         const Vector &centre, const Accuracy &accuracy, ClusterFactors &factors,
                         const std::function<void(int)> &on_solved) {
  constexpr int n_probes = 8;
  Matrix places(context.samples.rows(), cluster.size());
  for (int j = 0; j < cluster.size(); ++j)
    places.col(j) = context.range.to_unit(context.samples.col(cluster.samples[j]));
  places.colwise() -= context.range.to_unit(cluster.box.centre());
  const std::vector<int> order = farthest_first(places);
  const auto end_of_probes = order.begin() + std::min(n_probes, cluster.size());
  std::vector<std::vector<int>> batches = in_batches({end_of_probes, order.end()});
  batches.emplace(batches.begin(), order.begin(), end_of_probes);

  Neighbourhood neighbourhood(context, direct_solves, centre, accuracy, factors);
  for (const std::vector<int> &columns : batches) {
    std::vector<int> some(columns.size());
    std::transform(columns.begin(), columns.end(), some.begin(),
                   [&](int j) { return cluster.samples[j]; });
    if (!neighbourhood.solve(some, places(Eigen::all, columns), &columns != batches.data()))
      return false;
    on_solved(static_cast<int>(some.size()));
  }
  std::vector<int> missed = factors.check();
  missed.erase(std::remove_if(missed.begin(), missed.end(),
                              [&](int sample) { return context.result.converged[sample]; }),
               missed.end());
  for (const std::vector<int> &some : in_batches(missed))
    neighbourhood.repair(some, factors.states(some));
  return true;
}

} // namespace lrfsi
