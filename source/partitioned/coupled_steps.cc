#include "partitioned/coupled_steps.h"

#include <lrfsi/base/interrupt.h>

namespace lrfsi {
namespace {

std::vector<InterfaceField> coupled_fields(const SplitProblem &problem,
                                           const PartitionedSettings &settings) {
  if (settings.scheme == CouplingScheme::serial)
    return {problem.displacement_field()};
  InterfaceField load = problem.load_field();
  load.weight = settings.load_weight;
  return {problem.displacement_field(), load};
}

Vector stacked(const Vector &top, const Vector &bottom) {
  Vector both(top.size() + bottom.size());
  both.head(top.size()) = top;
  both.tail(bottom.size()) = bottom;
  return both;
}

} // namespace

CoupledSteps::CoupledSteps(SplitProblem &problem, const PartitionedSettings &settings)
    : problem_(problem),
      scheme_(settings.scheme),
      coupling_(Communicator(), coupled_fields(problem, settings), settings.coupling),
      last_load_(Vector::Zero(problem.load_field().n_owned)) {}

CouplingReport CoupledSteps::solve_serial(Vector displacement) {
  return coupling_.solve(
      [&](const Vector &x) { return problem_.solve_structure(problem_.solve_fluid(x)); },
      displacement);
}

CouplingReport CoupledSteps::solve_parallel(const Vector &displacement) {
  const auto map = [&](const Vector &x) {
    const Vector load = problem_.solve_fluid(x.head(displacement.size()));
    return stacked(problem_.solve_structure(x.tail(load.size())), load);
  };
  Vector both = stacked(displacement, last_load_);
  CouplingReport report = coupling_.solve(map, both);
  last_load_ = both.tail(last_load_.size());
  return report;
}

CouplingReport CoupledSteps::take(const TimeStep &step) {
  CouplingReport report;
  try {
    const Vector guess = problem_.begin_step(step);
    report = scheme_ == CouplingScheme::serial ? solve_serial(guess) : solve_parallel(guess);
  } catch (const Interrupted &) {
    report.residual = 0;
    report.failure = "the run was interrupted";
  }
  if (report.converged())
    problem_.end_step();
  return report;
}

} // namespace lrfsi
