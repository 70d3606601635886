#pragma once

#include "fsi/domain.h"

namespace lrfsi {

/// The nodes of the refined mesh, but for those on half of its boundary.
double fewest_nodes(const Domain &domain, const FsiSettings &settings);

/// What the samples and their results take on all ranks together.
double samples_megabytes(long n_samples, std::size_t n_outputs, const Communicator &communicator);

/// The peak memory of a run on all ranks together, to about a factor of two, from the sizes alone.
/// Throws SettingError if it is more than the machines have.
double require_enough_memory_mb(const Domain &domain, const FsiSettings &settings, long n_samples,
                                const Communicator &communicator);

} // namespace lrfsi
