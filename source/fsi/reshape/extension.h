#pragma once

#include "fsi/setup/domain.h"

#include <lrfsi/base/communicator.h>

namespace lrfsi {

/// Fill in `modes`, as (3 * mode + coordinate, node), at the nodes that are not `is_given`. All
/// ranks call it together, and get the whole result.
void extend_modes(const RefinedDomain &domain, const std::vector<bool> &is_given,
                  const Communicator &communicator, Eigen::Ref<Matrix> modes);

} // namespace lrfsi
