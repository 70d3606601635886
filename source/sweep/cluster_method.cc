#include "sweep/clusters.h"
#include "sweep/matrix_equation.h"
#include "sweep/newton.h"
#include "sweep/sweep_context.h"

#include <lrfsi/base/errors.h>

#include <fmt/core.h>

namespace lrfsi {
namespace {

// The relative residual that anchors and inner solves aim at. With a rank given it lies far below
// what one Newton step leaves, so that the result shows the error of that step alone.
double inner_accuracy(const SweepSettings &settings) {
  const double from_tolerance = std::max(settings.tolerance / 100, 1e-13);
  return settings.rank > 0 ? std::min(from_tolerance, 1e-11) : from_tolerance;
}

// x 1^T, with each sample's own Dirichlet values.
LowRankMatrix spread_anchor(const Equations &equations, const Batch &batch, const Vector &anchor) {
  LowRankMatrix states{anchor, Vector::Ones(batch.size())};
  const Matrix &weights = batch.dirichlet_weights;
  if (weights == weights.col(0).replicate(1, batch.size()))
    return states;
  return equations.with_dirichlet_values(std::move(states), weights);
}

// Add the update S of one step from the anchor to `states`.
void take_matrix_step(SweepContext &context, const Batch &batch, int anchor,
                      const Vector &anchor_state, Linearization linearization,
                      LowRankMatrix &states) {
  const SweepSettings &settings = context.settings;
  const Equations &equations = context.equations;
  const MatrixEquation equation(equations, batch, anchor, anchor_state, linearization);
  context.jacobian.factorize(equation.mean_jacobian());

  const double accuracy = inner_accuracy(settings);
  SolverControl control;
  control.absolute_tolerance = accuracy * batch.reference_norms.minCoeff();
  control.restart = 6;
  control.max_iterations = 60;
  LowRankMatrix update = LowRankMatrix::zero(equations.n_owned(), batch.size());
  solve_matrix_equation(equation, context.jacobian, settings.inner_solver,
                        {settings.rank, accuracy / 1000}, control, update);

  // The anchor takes its share of the rank.
  const int spare_rank = settings.rank - states.rank();
  if (settings.rank > 0 && spare_rank <= 0)
    return;
  equations.clear_dirichlet_rows(update.left);
  states.add(1, truncated(equations.communicator(), update,
                          {std::max(spare_rank, 0), 0, control.absolute_tolerance},
                          context.jacobian.weights()));
}

} // namespace

void sweep_by_clusters(SweepContext &context, Linearization linearization) {
  const Equations &equations = context.equations;

  Vector last_anchor = Vector::Zero(equations.n_owned());
  for (const Cluster &cluster :
       consecutive_clusters(context.n_samples(), context.settings.clusters)) {
    const std::vector<int> samples = index_range(cluster.first, cluster.size);
    const Batch batch = context.all_samples.subset(samples);
    const int median = cluster.upper_median() - cluster.first;
    const SingleSolution anchor =
        solve_with_reuse(equations, context.jacobian, batch.subset({median}),
                         inner_accuracy(context.settings), last_anchor);
    LowRankMatrix states = spread_anchor(equations, batch, anchor.state);

    std::string failure = "one step from the anchor is not enough; raise Clusters or Rank";
    if (anchor.converged() || anchor.is_limited_by_rounding) {
      last_anchor = anchor.state;
      try {
        if (cluster.size > 1)
          take_matrix_step(context, batch, median, anchor.state, linearization, states);
      } catch (const RunError &error) {
        failure = error.what();
      }
    } else {
      failure = fmt::format("at the anchor, sample {}, {}", cluster.upper_median(), anchor.failure);
    }

    context.check_and_store({samples, std::move(states), {}});
    for (const int sample : samples)
      if (!context.result.converged[sample])
        context.result.failures.emplace(sample, failure);
    context.progress.advance(cluster.size);
  }
}

} // namespace lrfsi
