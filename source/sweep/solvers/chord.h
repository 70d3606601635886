#pragma once

#include "sweep/accuracy.h"

// The chord method is Newton's method with a Jacobian that is factorized once and then kept.
// With that factorization P, each sample j iterates
//
//   f_j = -P^-1 g(x_j, mu_j),   x_j <- x_j + f_j.
//
// P may belong to another sample, so the plain iteration converges only linearly, and slowly if
// that sample is far away. Anderson acceleration (nonlinear/anderson.h) makes up for much of that.
// The samples advance together as the columns of a block, since residuals and triangular solves are
// much cheaper per column that way.
//
// A column is measured by its misfit. That is its relative residual, or, if fields are watched,
//
//   misfit = max(relative residual, Accuracy::residual_for_error() * largest field error),
//
// where the field errors are estimated by f_j. One test, misfit <= Accuracy::residual, covers both.

namespace lrfsi {

/// A column is done when its misfit is at most `fraction` times `accuracy.residual`.
struct ChordControl {
  Accuracy accuracy;
  double fraction = 1;
  double fraction_at_start = 0; ///< no step is taken from a misfit below this fraction
  int patience = 5; ///< a column is given up if its misfit has not halved within this many steps
  int patience_from_afar = 0; ///< if greater, it holds instead while the aim is still far

  int most_steps = 60;
};

/// For each column, its least misfit and the steps taken. The misfit is infinite if no iterate was
/// admissible (Evaluation::is_admissible; in FSI, without an inverted cell).
struct ChordResult {
  Vector misfits;
  Eigen::VectorXi steps;
  double worst_start = 0; ///< the largest misfit before any step
};

/// Iterate on all columns of `states`, which belong to the samples of `batch`. A column stops when
/// it is done or no longer contracts, and is replaced by its best iterate. If `jacobian` is not
/// ready, no step is taken.
ChordResult chord_iteration(const Equations &equations, const FactorizedJacobian &jacobian,
                            const Batch &batch, const ChordControl &control, Matrix &states);

/// The misfit of each column of `states`, without taking a step.
Vector misfits_of(const Equations &equations, const FactorizedJacobian &jacobian,
                  const Batch &batch, const Accuracy &accuracy, const Matrix &states);

/// Estimate the relative errors of `states`, as (field, column), by the change that three further
/// steps make. Up to eight are taken if the estimate is near `bound`. With `may_stop_early` at most
/// three are taken, and only one if its change is far below `bound`.
Matrix estimate_field_errors(const Equations &equations, const FactorizedJacobian &jacobian,
                             const Batch &batch, const Matrix &states, double bound,
                             bool may_stop_early);

} // namespace lrfsi
