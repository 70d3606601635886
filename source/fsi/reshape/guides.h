#pragma once

#include "fsi/setup/domain.h"

namespace lrfsi {

/// For each node, orthonormal directions in which it may follow the nodes that are `is_given`. The
/// boundaries and the interface guide it: a flat one keeps its plane, and a curved one stays as it
/// is. So does an inlet or an open end that touches no given node, which keeps its data the same
/// for all shapes.
std::vector<Eigen::Matrix3Xd> free_directions(const RefinedDomain &domain,
                                              const std::vector<bool> &is_given);

/// A given node of a face that is not given as a whole, if one of the `modes` moves it out of that
/// face. They are laid out like ShapeModes::table.
std::optional<Point> find_dragged_boundary(const RefinedDomain &domain,
                                           const std::vector<bool> &is_given,
                                           const MatrixView &modes);

} // namespace lrfsi
