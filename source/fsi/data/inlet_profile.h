#pragma once

#include "fsi/setup/domain.h"

namespace lrfsi {

/// The developed flow through a flat inlet of any shape, with a flux of one into the domain. It is
/// normal to the inlet, and its speed w solves -Laplace w = constant there, with w = 0 at walls and
/// no slope towards a slip wall. The result has the velocity of each of `nodes`, which are those
/// that take the inflow. It is zero if `shifts` invert a cell there. Throws SettingError if the
/// inlet is not flat, or has no such node.
Vector developed_profile(const RefinedDomain &domain, const Boundary &inlet,
                         const std::vector<int> &nodes,
                         const std::function<Point(int node, const Point &)> &along_slip_walls,
                         const NodeShifts &shifts);

} // namespace lrfsi
