#pragma once

#include <lrfsi/sweep/sweep.h>

namespace lrfsi {

/// Of the converged samples, each with the same weight: the owned rows of their mean and of their
/// standard deviation. Both come from the factors, and are zero if no sample has converged.
struct StateStatistics {
  Vector mean;
  Vector standard_deviation;
};
StateStatistics state_statistics(const SweepResult &result);

/// For each axis of a grid, its share of the variance: alone, and with all its interactions.
struct SobolIndices {
  Vector first_order;
  Vector total;
};

/// `values` are on a little-endian grid with these sizes, and must not all be equal. The indices
/// are exact for the uniform distribution on that grid.
SobolIndices sobol_indices(const Vector &values, const std::vector<int> &axis_sizes);

} // namespace lrfsi
