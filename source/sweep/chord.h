#pragma once

#include "sweep/factorized_jacobian.h"

namespace lrfsi {

struct ChordControl {
  double tolerance;
  double tolerance_at_start = 0; ///< a column that starts below this is left as it is
};

/// For each column, the relative residual (infinite if no iterate was admissible) and the steps
/// taken.
struct ChordResult {
  Vector residuals;
  Eigen::VectorXi steps;
};

/// Newton steps with one old factorization, for all columns of `states` at once and with Anderson
/// acceleration for each. A column leaves when it reaches the tolerance, or when it no longer
/// contracts, and ends as its best iterate.
ChordResult chord_iteration(const Equations &equations, const FactorizedJacobian &jacobian,
                            const Batch &batch, const ChordControl &control, Matrix &states);

/// The iterates after three such steps, whatever their residuals.
Matrix chord_steps(const Equations &equations, const FactorizedJacobian &jacobian,
                   const Batch &batch, Matrix states);

} // namespace lrfsi
