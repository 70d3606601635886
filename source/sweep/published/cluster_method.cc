#include "sweep/published/inner_solver.h"
#include "sweep/solvers/newton.h"
#include "sweep/sweep_context.h"

#include <lrfsi/base/errors.h>

// Cluster Newton and cluster Picard: Algorithm 1 of Benner, Richter and Weinhandl (2024). The
// samples are split into clusters of consecutive ones (clusters.h). For each cluster:
// 1. Solve for its middle sample by Newton's method (newton.h). That solution x is the anchor.
// 2. Take one Newton step from x for all samples at once. With a column of S for each sample, and
//    with the samples' values of coefficient q in the vector c_q, that is (matrix_equation.h)
//
//      sum_q J_q(x) S diag(c_q) = -sum_q g_q(x) c_q^T.
//
// 3. Solve for S in low rank, by a Krylov method that truncates its iterates (inner_solver.h).
// 4. Store X = x 1^T + S, and check each sample.
//
// Cluster Picard takes the J_q of the Picard linearization. Since there is only one step, the width
// of the clusters limits the residual, whatever the tolerance.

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
  // A(S) = sum_q J_q(x) S diag(c_q), and its preconditioner P = sum_q r_q J_q(x), where r holds
  // the reference coefficients.
  const BatchJacobian jacobians(equations, batch, anchor, anchor_state,
                                reference_coefficients(batch, settings.preconditioner),
                                linearization);
  context.jacobian.factorize(jacobians.reference());

  const double accuracy = inner_accuracy(settings);
  const SolverControl control =
      context.solver_control(accuracy * batch.reference_norms().minCoeff(), 60);
  // P^-1 (U V^T) = (P^-1 U) V^T. Truncate first, since each column of U costs a solve, but only
  // slightly, since P^-1 amplifies what is dropped.
  const auto precondition = [&](const LowRankMatrix &residual) {
    LowRankMatrix result = truncated(equations.communicator(), residual, {settings.rank, 1e-8});
    result.left = context.jacobian.precondition(result.left);
    return result;
  };
  const LowRankSpace space{equations.communicator(),
                           context.jacobian.weights(),
                           {settings.rank, accuracy / 1000},
                           {settings.rank, 1e-6}};
  const LinearSystem<LowRankSpace> system{
      space, jacobians.op(), precondition,
      newton_right_hand_side(equations, batch, anchor, anchor_state,
                             settings.cheap_right_hand_side)};
  const Ellipse ellipse = settings.inner_solver == InnerSolver::chebyshevt
                              ? find_ellipse(jacobians, context.jacobian)
                              : Ellipse();
  // Solve A(S) = -sum_q g_q(x) c_q^T.
  LowRankMatrix update = LowRankMatrix::zero(equations.n_owned(), batch.size());
  run_inner_solver(settings.inner_solver, system, update, ellipse, control);

  // X = x 1^T + S. The anchor counts towards the limit on the rank.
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

  Vector last_anchor =
      context.cold_start(equations.previous_step() != nullptr ? context.n_samples() / 2
                                                              : context.open_samples().front());
  for (const SampleInterval &interval : context.cluster_intervals) {
    if (context.is_stored(interval.first))
      continue;
    const std::vector<int> samples = index_range(interval.first, interval.size);
    const Batch batch = context.all_samples.subset(samples);
    const int median = interval.upper_median() - interval.first;
    const SingleSolution anchor =
        solve_with_reuse(equations, context.jacobian, batch.subset({median}),
                         inner_accuracy(context.settings), last_anchor);
    LowRankMatrix states = spread_anchor(equations, batch, anchor.state);

    std::string failure = "one step from the anchor is not enough; raise Clusters or Rank";
    if (anchor.is_solution()) {
      last_anchor = anchor.state;
      try {
        if (interval.size > 1)
          take_matrix_step(context, batch, median, anchor.state, linearization, states);
      } catch (const RunError &error) {
        failure = error.what();
      }
    } else {
      failure = "at the cluster's anchor, " + anchor.failure;
    }

    context.check_and_store({samples, std::move(states), {}}, failure);
    context.advance(interval.size);
  }
}

} // namespace lrfsi
