#include "sweep/piece_builder.h"

#include <lrfsi/base/errors.h>

namespace lrfsi {
namespace {

Vector best_guess(const ParametricProblem &problem, const SampleSet &samples,
                  const SweepResult &sweep, const Vector &point) {
  for (const SolutionPiece &piece : sweep.pieces)
    if (piece.interpolant && piece.interpolant->box.contains(point)) {
      Vector coordinates(piece.states.rank());
      coordinates << (*piece.interpolant)(point), problem.dirichlet_weights(point);
      return piece.states.left * coordinates;
    }
  const std::vector<int> converged = sweep.converged_samples();
  if (converged.empty())
    return Vector::Zero(problem.rows().n_owned());
  return sweep.state(
      converged[ParameterBox::around(samples).nearest(samples(Eigen::all, converged), point)]);
}

} // namespace

SweepResult evaluate_sweep(const ParametricProblem &problem, const SampleSet &samples,
                           const SweepResult &sweep, const SampleSet &points, double tolerance) {
  SweepSettings settings;
  settings.tolerance = tolerance;
  require_valid(problem, points, settings);
  const ParameterBox range = ParameterBox::around(samples);
  for (int j = 0; j < points.cols(); ++j)
    if (points.rows() != samples.rows() || !range.contains(points.col(j)))
      throw InputError("point " + std::to_string(j) + " is outside the range of the sweep");

  FactorizedJacobian jacobian(problem);
  SweepContext context(problem, points, settings, jacobian);
  SampleCollector collector(context);
  for (int j = 0; j < points.cols(); ++j)
    collector.add(
        j, solve_with_reuse(context.equations, jacobian, context.all_samples.subset({j}), tolerance,
                            best_guess(problem, samples, sweep, points.col(j))));
  context.result.factorizations = jacobian.n_factorizations();
  return std::move(context.result);
}

} // namespace lrfsi
