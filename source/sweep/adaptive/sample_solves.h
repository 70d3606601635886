#pragma once

#include "sweep/adaptive/direct_solves.h"
#include "sweep/cluster_factors.h"

namespace lrfsi {

/// Improve a solution of `sample`, a batch of one, until the estimated errors of its fields are
/// well within the bound, or no longer shrink. Returns those errors. If any improvement is needed,
/// the context watches the fields from then on.
Vector refine_fields(SweepContext &context, const Batch &sample, SingleSolution &solution);

/// Call refine_fields, give the sample its verdict, and store it as a cluster of its own.
void store_with_accurate_fields(SweepContext &context, int sample, SingleSolution solution);

/// Solve the samples `some` by chord steps, starting from `states`, and put them into `factors`.
/// Where the chord steps do not contract, Newton's method takes over. Samples for which that fails
/// too are removed from `factors`, and are set aside.
void solve_samples(SweepContext &context, DirectSolves &direct_solves, ClusterFactors &factors,
                   const std::vector<int> &some, Matrix states, const Accuracy &accuracy);

/// A few converged samples: those with the largest residuals, and some spread among the rest.
std::vector<int> likely_worst_samples(const SweepResult &result, std::vector<int> samples);

} // namespace lrfsi
