#include "sweep/clusters.h"
#include "sweep/inner_solver.h"
#include "sweep/piece_builder.h"

#include <fmt/core.h>

namespace lrfsi {
namespace {

// The spectrum hardly depends on the mesh, so a stationary problem estimates it on its coarsest.
Ellipse estimate_ellipse(SweepContext &context, const BatchJacobian &jacobians, const Batch &batch,
                         const Vector &reference) {
  const std::unique_ptr<ParametricProblem> coarse =
      context.equations.past() == nullptr ? context.equations.problem().coarsened() : nullptr;
  if (!coarse)
    return find_ellipse(jacobians, context.jacobian);
  const ScopedTimer timer("ellipse");
  const Equations equations(*coarse);
  const BatchJacobian coarse_jacobians(equations, batch, 0, Vector::Zero(equations.n_owned()),
                                       reference);
  FactorizedJacobian preconditioner(*coarse);
  preconditioner.factorize(coarse_jacobians.reference());
  const Ellipse ellipse = find_ellipse(coarse_jacobians, preconditioner, 40);
  log_line(fmt::format("Chebyshev  d = {:.3f}, c = {:.3f}{}, from the coarse mesh", ellipse.centre,
                       std::sqrt(std::abs(ellipse.focus_squared)),
                       ellipse.focus_squared < 0 ? "i" : ""));
  return ellipse;
}

// The solvers see the preconditioned residual, and the tolerance is on the true one. So aim lower
// by as much as the true one still misses, until it does not or the solver stalls.
template <class Solve>
void solve_to_tolerance(double first_target, const Solve &solve,
                        const std::function<double()> &excess) {
  constexpr int most_attempts = 6;
  double target = first_target;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    const SolverReport report = solve(target);
    const double factor = excess();
    if (factor <= 1 || report.outcome != SolverReport::converged)
      return;
    target = report.residual / (2 * factor);
  }
}

// Of each column of b - A x, which for a linear problem is the true residual.
Vector residual_norms(const LinearSystem<LowRankSpace> &system, const LowRankMatrix &x) {
  const ScopedTimer timer("truncation");
  LowRankMatrix residual = system.right_hand_side;
  residual.add(-1, system.apply(x));
  return (residual.right * triangular_factor(system.space.communicator, residual.left).transpose())
      .rowwise()
      .norm();
}

// Room for the rounding by which the stored solution's residual differs.
constexpr double share_of_tolerance = 0.7;

} // namespace

void sweep_by_matrix_equation(SweepContext &context) {
  const SweepSettings &settings = context.settings;
  const Equations &equations = context.equations;
  const Batch &batch = context.all_samples;
  const Vector rest = equations.rest_states(batch.dirichlet_weights.col(0));
  const Vector allowed = share_of_tolerance * settings.tolerance * batch.reference_norms();

  // The unknown is X - x_D 1^T. In time it starts as the old solution.
  LowRankMatrix x = LowRankMatrix::zero(equations.n_owned(), batch.size());
  if (const Past *past = equations.past()) {
    x = equations.with_dirichlet_values(past->old.states, batch.dirichlet_weights);
    x.add(-1, {rest, Vector::Ones(batch.size())});
  }
  std::string failure = "the inner solver stalls; raise Rank or Restart, or narrow the range";
  try {
    const Vector reference = reference_coefficients(batch, settings.preconditioner);
    const BatchJacobian jacobians(equations, batch, 0, rest, reference);
    if (!context.jacobian.is_ready())
      context.jacobian.factorize(jacobians.reference());
    const Ellipse ellipse = settings.inner_solver == InnerSolver::chebyshevt
                                ? estimate_ellipse(context, jacobians, batch, reference)
                                : Ellipse();
    LinearSystem<LowRankSpace> system = low_rank_system(
        jacobians, context.jacobian, newton_right_hand_side(equations, batch, 0, rest),
        {settings.rank}, settings.restart == 0 ? 1e-10 : 1e-4);
    const auto solve = [&](double target) {
      system.space.truncation.absolute = target / 10;
      return run_inner_solver(settings.inner_solver, system, x, ellipse,
                              context.solver_control(target, 300));
    };
    solve_to_tolerance(allowed.norm() / 10, solve,
                       [&] { return residual_norms(system, x).cwiseQuotient(allowed).maxCoeff(); });
  } catch (const RunError &error) {
    failure = error.what();
  }
  context.check_and_store({index_range(0, batch.size()),
                           equations.with_dirichlet_values(std::move(x), batch.dirichlet_weights),
                           {}},
                          failure);
  context.advance(batch.size());
}

void sweep_with_shared_preconditioners(SweepContext &context, InnerSolver solver) {
  const Equations &equations = context.equations;
  SampleCollector collector(context);
  for (const Cluster &group :
       consecutive_clusters(context.n_samples(), context.settings.shared_preconditioners)) {
    const Batch batch = context.all_samples.subset(index_range(group.first, group.size));
    const int median = group.upper_median() - group.first;
    const BatchJacobian jacobians(equations, batch, median, Vector::Zero(equations.n_owned()),
                                  batch.coefficients.col(median));
    context.jacobian.factorize(jacobians.reference());
    const Ellipse ellipse =
        solver == InnerSolver::chebyshevt
            ? estimate_ellipse(context, jacobians, batch, batch.coefficients.col(median))
            : Ellipse();

    for (int j = 0; j < group.size; ++j) {
      const Batch sample = batch.subset({j});
      const Matrix rest = equations.rest_states(sample.dirichlet_weights);
      const LinearSystem<BlockSpace> system{
          {equations.communicator(), context.jacobian.weights()},
          jacobians.op().restricted_to({j}),
          [&](const Matrix &r) { return context.jacobian.precondition(r); },
          -equations.evaluate(rest, sample).residuals};
      const double tolerance = context.settings.tolerance;
      Matrix x = Matrix::Zero(equations.n_owned(), 1);
      double residual = 1;
      const auto solve = [&](double target) {
        return run_inner_solver(solver, system, x, ellipse, context.solver_control(target, 300));
      };
      solve_to_tolerance(tolerance * sample.reference_norms()[0], solve, [&] {
        residual = equations.relative_norms(system.right_hand_side - system.apply(x), sample)[0];
        return residual / tolerance;
      });
      equations.impose_dirichlet_values(x, sample.dirichlet_weights);
      collector.add(
          group.first + j,
          {x, residual,
           residual <= tolerance ? "" : "the iteration stalls; use more shared preconditioners"});
    }
  }
}

} // namespace lrfsi
