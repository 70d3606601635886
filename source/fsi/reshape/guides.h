#pragma once

#include "fsi/setup/domain.h"

namespace lrfsi {

/// For each node, orthonormal directions in which it may follow the nodes that are `is_given`. The
/// boundaries and the interface guide it: a flat one keeps its plane, and a curved one stays as it
/// is. So does an inlet or an open end that touches no given node, which keeps its data the same
/// for all shapes.
std::vector<Eigen::Matrix3Xd> free_directions(const RefinedDomain &domain,
                                              const std::vector<bool> &is_given);

} // namespace lrfsi
