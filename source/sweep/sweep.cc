#include "sweep/sweep_context.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/sweep/sweep.h>

#include <algorithm>

namespace lrfsi {

Vector SweepResult::state(int sample) const {
  for (const SolutionPiece &piece : pieces) {
    const auto place = std::find(piece.samples.begin(), piece.samples.end(), sample);
    if (place != piece.samples.end())
      return piece.states.columns(static_cast<int>(place - piece.samples.begin()), 1);
  }
  throw InputError("the sweep has no sample " + std::to_string(sample));
}

std::optional<Vector> SweepResult::interpolate(const ParametricProblem &problem,
                                               const Vector &parameters) const {
  for (const SolutionPiece &piece : pieces)
    if (piece.interpolant && piece.interpolant->box.contains(parameters)) {
      Vector coordinates(piece.states.rank());
      coordinates << (*piece.interpolant)(parameters), problem.dirichlet_weights(parameters);
      return piece.states.left * coordinates;
    }
  return std::nullopt;
}

int SweepResult::rank() const {
  int sum = 0;
  for (const SolutionPiece &piece : pieces)
    sum += piece.states.rank();
  return sum;
}

int SweepResult::n_converged() const {
  return static_cast<int>(std::count(converged.begin(), converged.end(), true));
}

SweepResult solve_sweep(const ParametricProblem &problem, const SampleSet &samples,
                        const SweepSettings &settings) {
  if (samples.cols() == 0 || !samples.allFinite())
    throw InputError("a sweep needs at least one sample, and finite parameters");
  if (!(settings.tolerance > 0) || settings.clusters < 1 || settings.rank < 0)
    throw InputError(
        "a sweep needs a positive tolerance, at least one cluster and a rank of 0 or more");

  SweepContext context(problem, samples, settings);
  switch (settings.method) {
    case SweepMethod::adaptive:
      sweep_adaptively(context);
      break;
    case SweepMethod::cluster_newton:
      sweep_by_clusters(context, Linearization::newton);
      break;
    case SweepMethod::cluster_picard:
      sweep_by_clusters(context, Linearization::picard);
      break;
    case SweepMethod::per_sample:
      sweep_per_sample(context);
      break;
  }
  context.result.factorizations = context.jacobian.n_factorizations();
  return std::move(context.result);
}

} // namespace lrfsi
