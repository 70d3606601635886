#pragma once

#include "sweep/factorized_jacobian.h"

namespace lrfsi {

/// Newton steps with one old factorization, for all columns of `states` at once and with Anderson
/// acceleration for each. A column leaves when its relative residual reaches `tolerance`, or when
/// it no longer contracts. Each ends as its best iterate, whose relative residual is returned
/// (infinite if none was admissible).
Vector chord_iteration(const Equations &equations, const FactorizedJacobian &jacobian,
                       const Batch &batch, double tolerance, Matrix &states);

} // namespace lrfsi
