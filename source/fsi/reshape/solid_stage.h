#pragma once

#include "sweep/solvers/sensitive_stage.h"

namespace lrfsi {

struct Discretization;

/// A slender solid is soft only for motions that are nearly rigid. On another shape these are other
/// vectors u, which a factorization takes for stiff ones, and chord steps then fail. The flow is
/// far less sensitive. Returns null unless the solid is a small stage of its own in a reshaped
/// problem. `parts` must outlive the result.
std::unique_ptr<SensitiveStage> make_solid_stage(const Discretization &parts);

} // namespace lrfsi
