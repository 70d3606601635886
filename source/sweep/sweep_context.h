#pragma once

#include "sweep/factorized_jacobian.h"

#include <lrfsi/sweep/sweep.h>

namespace lrfsi {

/// What every sweep method works on, and where it delivers.
class SweepContext {
public:
  SweepContext(const ParametricProblem &problem, const SampleSet &samples,
               const SweepSettings &settings);

  const SampleSet &samples;
  const SweepSettings &settings;
  const Equations equations;
  const Batch all_samples;
  FactorizedJacobian jacobian;
  SweepResult result;

  int n_samples() const { return all_samples.size(); }

  /// Compute the residuals and outputs of a piece's samples from its factors, and keep it.
  void check_and_store(SolutionPiece piece);
};

// The methods. Each delivers every sample once.

/// Algorithm 1 of Benner, Richter and Weinhandl: one matrix-Newton (or Picard) step a cluster.
void sweep_by_clusters(SweepContext &context, Linearization linearization);

/// Newton's method for one sample after the other, each started from the last.
void sweep_per_sample(SweepContext &context);

} // namespace lrfsi
