#pragma once

#include "fsi/domain.h"

namespace lrfsi {

/// The nodes of the refined mesh, but for those on half of its boundary.
double fewest_nodes(const Domain &domain, const FsiSettings &settings);

/// The peak memory of a run on all ranks together, to about a factor of two, from the sizes alone.
/// Throws SettingError if it is more than the machines have.
double require_enough_memory_mb(const Domain &domain, const FsiSettings &settings,
                                const Communicator &communicator);

} // namespace lrfsi
