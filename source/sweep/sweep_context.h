#pragma once

#include "sweep/factorized_jacobian.h"

#include <lrfsi/base/log.h>
#include <lrfsi/sweep/sweep.h>

namespace lrfsi {

/// Fewer solutions than this are stored as they are.
constexpr int fewest_samples_to_compress = 8;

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
  ProgressBar progress;

  int n_samples() const { return all_samples.size(); }

  /// Enter the residuals and outputs of a batch of samples, from their states as stored.
  void check(const std::vector<int> &some, const Matrix &states);

  /// Check all samples of a piece from its factors, and keep it.
  void check_and_store(SolutionPiece piece);
};

// The methods. Each delivers every sample once.

/// Polynomials in the parameters on as few boxes as will do, each with one factorization.
void sweep_adaptively(SweepContext &context);

/// Algorithm 1 of Benner, Richter and Weinhandl: one matrix-Newton (or Picard) step a cluster.
void sweep_by_clusters(SweepContext &context, Linearization linearization);

/// Newton's method for one sample after the other, each started from the last.
void sweep_per_sample(SweepContext &context);

} // namespace lrfsi
