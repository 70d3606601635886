#include "sweep/published/linear_solves.h"

#include <lrfsi/base/threads.h>

// The matrix-equation method of Weinhandl, Benner and Richter (2020). For a linear problem, one
// Newton step from the state at rest x_D is exact. So all solutions are X = x_D 1^T + S, where
//
//   sum_q A_q S diag(c_q) = -sum_q g_q(x_D) c_q^T
//
// and the vector c_q holds the samples' values of coefficient q. The steps are:
// 1. Assemble the operator and the right-hand side (matrix_equation.h).
// 2. Factorize one reference matrix, which preconditions all samples.
// 3. Solve for the rows of S stage by stage, in low rank (linear_solves.h, inner_solver.h).
// 4. Store X as one cluster, and check each sample.

namespace lrfsi {
namespace {

// Solves the matrix equation by block forward substitution over the stages. Each stage depends on
// few of the parameters, so its Krylov space has a far lower rank than that of all stages together.
class StagedIteration {
public:
  StagedIteration(SweepContext &context, const Batch &batch, const BatchJacobian &jacobians,
                  const Ellipse &ellipse)
      : context_(context),
        settings_(context.settings),
        stages_(context.jacobian.solver()),
        op_(jacobians.op()),
        ellipse_(ellipse),
        // Room for the sum over the stages, and for the last truncation.
        allowed_(settings_.tolerance / (2 * std::sqrt(stages_.n_stages())) *
                 batch.reference_norms()) {}

  void solve(const LowRankMatrix &right_hand_side, LowRankMatrix &x) const {
    // One pass does it, unless a stage depends on later ones.
    constexpr int most_passes = 30;
    for (int pass = 0; pass < (stages_.is_triangular() ? 1 : most_passes); ++pass)
      for (int stage = 0; stage < stages_.n_stages(); ++stage) {
        // A_ss(D) = (B - A(S))_s in the rows of stage s, and S_s <- S_s + D.
        LowRankMatrix residual = rows_of(stage, right_hand_side);
        residual.add(-1, rows_of(stage, op_(x)));
        x.add(1, spread(stage, solve_stage(stage, truncated(communicator(), residual,
                                                            {0, 0, allowed_.minCoeff() / 10}))));
      }
    x = truncated(communicator(), x, {settings_.rank, 0, allowed_.minCoeff() / 2},
                  context_.jacobian.weights());
  }

private:
  const Communicator &communicator() const { return context_.equations.communicator(); }

  // The rows of x in one stage. Columns of the left factor that are zero there are dropped.
  LowRankMatrix rows_of(int stage, const LowRankMatrix &x) const {
    const std::vector<int> &rows = stages_.rows_of(stage);
    Matrix left(rows.size(), x.rank());
    parallel_for(x.rank(), [&](int j) { left.col(j) = x.left(rows, j); });
    const Vector norms = column_norms(communicator(), left);
    std::vector<int> terms;
    for (int j = 0; j < x.rank(); ++j)
      if (norms[j] != 0)
        terms.push_back(j);
    return {left(Eigen::all, terms), x.right(Eigen::all, terms)};
  }

  // The reverse of rows_of: all rows, with zeros outside the stage.
  LowRankMatrix spread(int stage, const LowRankMatrix &part) const {
    Matrix left(context_.equations.n_owned(), part.rank());
    parallel_for(part.rank(), [&](int j) {
      left.col(j).setZero();
      left(stages_.rows_of(stage), j) = part.left.col(j);
    });
    return {std::move(left), part.right};
  }

  LowRankMatrix solve_stage(int stage, const LowRankMatrix &right_hand_side) const {
    // A cycle gains two or three digits, so its directions need no more than that.
    const Truncation of_directions{settings_.rank, settings_.restart == 0 ? 1e-6 : 1e-3};
    SolverControl control = context_.solver_control(0, 100);
    control.reduction = of_directions.relative;
    const Vector weights = context_.jacobian.weights()(stages_.rows_of(stage));
    const auto apply = [&](const LowRankMatrix &part) {
      return rows_of(stage, op_(spread(stage, part)));
    };
    const auto precondition = [&](const LowRankMatrix &y) {
      return LowRankMatrix{stages_.solve_stage(stage, y.left), y.right};
    };

    LowRankMatrix x = zero_like(right_hand_side);
    const auto residual = [&] {
      LowRankMatrix r = right_hand_side;
      r.add(-1, apply(x));
      return r;
    };
    const auto correct = [&](const LowRankMatrix &y, double negligible) {
      x.add(1, precondition(y));
      x = truncated(communicator(), x, {settings_.rank, 0, negligible}, weights);
    };
    solve_in_cycles(
        LowRankSpace{communicator(), Vector(), of_directions, of_directions},
        settings_.inner_solver, ellipse_, control, allowed_,
        [&](const LowRankMatrix &y) { return apply(precondition(y)); }, residual, correct);
    return x;
  }

  SweepContext &context_;
  const SweepSettings &settings_;
  const StagedSolver &stages_;
  const KroneckerOperator &op_;
  Ellipse ellipse_;
  Vector allowed_; // for each sample's residual in each stage
};

} // namespace

void sweep_by_matrix_equation(SweepContext &context) {
  const SweepSettings &settings = context.settings;
  const Equations &equations = context.equations;
  const std::vector<int> open = context.open_samples(); // in time, all
  const Batch batch = context.all_samples.subset(open);
  const Vector rest = equations.rest_states(batch.dirichlet_weights.col(0));

  // The unknown is X - x_D 1^T. In time it starts as the old solution.
  const PreviousStep *previous = equations.previous_step();
  LowRankMatrix x = equations.with_dirichlet_values(
      previous != nullptr ? previous->old.states
                          : LowRankMatrix::zero(equations.n_owned(), batch.size()),
      batch.dirichlet_weights);
  x.add(-1, {rest, Vector::Ones(batch.size())});
  std::string failure = "the inner solver stalls; raise Rank or Restart, or narrow the range";
  try {
    const Vector reference = reference_coefficients(batch, settings.preconditioner);
    const BatchJacobian jacobians(equations, batch, 0, rest, reference);
    if (!context.jacobian.is_ready())
      context.jacobian.factorize(jacobians.reference());
    const Ellipse ellipse = settings.inner_solver == InnerSolver::chebyshevt
                                ? estimate_ellipse(context, jacobians, batch, reference)
                                : Ellipse();
    StagedIteration(context, batch, jacobians, ellipse)
        .solve(newton_right_hand_side(equations, batch, 0, rest), x);
  } catch (const RunError &error) {
    failure = error.what();
  }
  context.check_and_store(
      {open, equations.with_dirichlet_values(std::move(x), batch.dirichlet_weights), {}}, failure);
  context.advance(batch.size());
}

} // namespace lrfsi
