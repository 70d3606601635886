#include "sweep/adaptive/sample_solves.h"
#include "sweep/cluster_factors.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/sweep/evolution.h>

// Solutions at points that were not among the samples of a finished sweep. A point gets the value
// of its cluster's polynomial, and is checked by its true residual like any sample. If that fails
// in a stationary sweep, the point is copied from an equal sample, or else solved by Newton's
// method.

namespace lrfsi {
namespace {

std::optional<Vector> interpolate(const ParametricProblem &problem,
                                  const std::vector<SolutionPiece> &pieces, const Vector &point,
                                  double time) {
  for (const SolutionPiece &piece : pieces)
    if (piece.interpolant && piece.interpolant->box.contains(point))
      return piece.states.left.leftCols(piece.interpolant->surpluses.rows()) *
                 (*piece.interpolant)(point) +
             problem.dirichlet_data(time).modes * problem.dirichlet_weights_at(point, time);
  return std::nullopt;
}

// A start for Newton's method: the polynomial's value, the nearest converged sample, or zero.
Vector best_guess(const ParametricProblem &problem, const SampleSet &samples,
                  const SweepResult &sweep, const Vector &point) {
  if (std::optional<Vector> value = interpolate(problem, sweep.pieces, point, 0))
    return std::move(*value);
  const std::vector<int> converged = sweep.converged_samples();
  if (converged.empty())
    return Vector::Zero(problem.rows().n_owned());
  return sweep.state(
      converged[ParameterBox::around(samples).nearest(samples(Eigen::all, converged), point)]);
}

SweepSettings settings_for_points(const ParametricProblem &problem, const SampleSet &samples,
                                  const SampleSet &points, double tolerance) {
  SweepSettings settings;
  settings.tolerance = tolerance;
  require_valid(problem, points, settings);
  const ParameterBox range = ParameterBox::around(samples);
  for (int j = 0; j < points.cols(); ++j)
    if (points.rows() != samples.rows() || !range.contains(points.col(j)))
      throw InputError("point " + std::to_string(j) + " is outside the range of the sweep");
  return settings;
}

// Check the states of some points, and keep those that pass.
void keep_converged(SweepContext &context, std::vector<int> points, LowRankMatrix states) {
  // The factorization of another cluster would spoil an error estimate near the rounding level.
  context.jacobian.discard();
  int first = 0;
  for (const std::vector<int> &some : in_batches(points)) {
    context.check(some, states.columns(first, static_cast<int>(some.size())));
    first += static_cast<int>(some.size());
  }
  std::vector<int> columns;
  for (int j = 0; j < static_cast<int>(points.size()); ++j)
    if (context.result.converged[points[j]]) {
      points[columns.size()] = points[j];
      columns.push_back(j);
    }
  points.resize(columns.size());
  if (!points.empty())
    context.store({points, {std::move(states.left), states.right(columns, Eigen::all)}, {}});
}

void interpolate_points(SweepContext &context, const SolutionPiece &piece) {
  std::vector<int> inside;
  for (const int point : context.open_samples())
    if (piece.interpolant && piece.interpolant->box.contains(context.samples.col(point)))
      inside.push_back(point);
  if (inside.empty())
    return;
  const LowRankMatrix values{piece.states.left.leftCols(piece.interpolant->surpluses.rows()),
                             (*piece.interpolant)(context.samples(Eigen::all, inside)).transpose()};
  keep_converged(context, inside,
                 context.equations.with_dirichlet_values(
                     values, context.all_samples.dirichlet_weights(Eigen::all, inside)));
}

// A point that is a converged sample needs no solve, and no factorization to judge its fields.
void copy_samples(SweepContext &context, const SampleSet &samples, const SweepResult &sweep) {
  const auto key_of = [](const Vector &point) { return std::vector(point.begin(), point.end()); };
  std::multimap<std::vector<double>, int> open;
  for (const int point : context.open_samples())
    open.emplace(key_of(context.samples.col(point)), point);
  for (const SolutionPiece &piece : sweep.pieces) {
    std::vector<int> points;
    std::vector<int> columns;
    for (int j = 0; j < piece.states.n_columns() && !open.empty(); ++j) {
      if (!sweep.converged[piece.samples[j]])
        continue;
      while (const auto same = open.extract(key_of(samples.col(piece.samples[j])))) {
        points.push_back(same.mapped());
        columns.push_back(j);
      }
    }
    if (!points.empty())
      keep_converged(context, points, {piece.states.left, piece.states.right(columns, Eigen::all)});
  }
}

void solve_point(SweepContext &context, SampleCollector &collector, int point,
                 const Vector &guess) {
  const Batch batch = context.all_samples.subset({point});
  SingleSolution solution = solve_with_reuse(context.equations, context.jacobian, batch,
                                             context.settings.tolerance, guess);
  if (solution.is_solution() &&
      refine_fields(context, batch, solution).maxCoeff() > context.error_bound())
    store_with_accurate_fields(context, point, solution);
  else
    collector.add(point, solution);
}

void copy_sample(const SweepResult &from, int sample, SweepResult &to, int point) {
  to.copy_check(from, sample, point);
  to.pieces.push_back({{point}, {from.state(sample), Matrix::Ones(1, 1)}, {}});
}

} // namespace

SweepResult evaluate_sweep(const ParametricProblem &problem, const SampleSet &samples,
                           const SweepResult &sweep, const SampleSet &points, double tolerance) {
  const SweepSettings settings = settings_for_points(problem, samples, points, tolerance);
  FactorizedJacobian jacobian(problem);
  SweepContext context(problem, points, settings, jacobian);
  context.store_unsolvable();
  for (const SolutionPiece &piece : sweep.pieces)
    interpolate_points(context, piece);
  copy_samples(context, samples, sweep);
  SampleCollector collector(context);
  collector.collect([&] {
    for (const int j : context.open_samples())
      solve_point(context, collector, j, best_guess(problem, samples, sweep, points.col(j)));
  });
  return std::move(context.result);
}

SweepResult evaluate_in_time(const ParametricProblem &problem, const SampleSet &samples,
                             const Evolution &evolution, const TimeSettings &time,
                             const SampleSet &points, double tolerance) {
  const SweepSettings settings = settings_for_points(problem, samples, points, tolerance);
  SweepResult result = SweepResult::unsolved(problem, static_cast<int>(points.cols()));
  for (int j = 0; j < points.cols(); ++j) {
    const SampleSet point = points.col(j);
    const int nearest = ParameterBox::around(samples).nearest(samples, point);
    if (ParameterBox{samples.col(nearest), samples.col(nearest)}.contains(point)) {
      copy_sample(evolution.result, nearest, result, j);
      continue;
    }
    const double start_time = evolution.n_steps > 1 ? time.at(evolution.n_steps - 1).end_time : 0;
    const std::optional<Vector> state =
        interpolate(problem, evolution.result.pieces, point, evolution.time);
    const std::optional<Vector> old_state =
        interpolate(problem, evolution.previous_pieces, point, start_time);
    if (!state || !old_state)
      throw InputError("at this time the sweep has no polynomial around point " +
                       std::to_string(j) + "; ask for one of its samples");
    const SolutionPiece old{{0}, {*old_state, Matrix::Ones(1, 1)}, {}};
    const PreviousStep previous{time.at(evolution.n_steps), old,
                                evolution.divisors.segment<1>(nearest), start_time};
    FactorizedJacobian jacobian(problem);
    SweepContext context(problem, point, settings, jacobian, &previous);
    context.check_and_store(0, *state, "");
    copy_sample(context.result, 0, result, j);
  }
  return result;
}

} // namespace lrfsi
