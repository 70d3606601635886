#pragma once

#include "sweep/solvers/multigrid_support.h"

namespace lrfsi {

struct Discretization;

/// Multigrid for the flow and for the motion of the mesh. `parts` must outlive the result.
std::unique_ptr<MultigridSupport> make_multigrid_support(const Discretization &parts);

} // namespace lrfsi
