#pragma once

#include "partitioned/split_problem.h"

namespace lrfsi {

/// Takes the steps of a split problem, each as a fixed point on the interface.
class CoupledSteps {
public:
  CoupledSteps(SplitProblem &problem, const PartitionedSettings &settings);

  /// The problem moves on only if the step converges.
  CouplingReport take(const TimeStep &step);

private:
  CouplingReport solve_serial(Vector displacement);
  CouplingReport solve_parallel(const Vector &displacement);

  SplitProblem &problem_;
  CouplingScheme scheme_;
  Coupling coupling_;
  Vector last_load_;
};

} // namespace lrfsi
