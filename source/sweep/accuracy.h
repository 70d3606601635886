#pragma once

#include "sweep/solvers/factorized_jacobian.h"

namespace lrfsi {

// The residual adds up rows of different units, so it can misjudge a solution in both directions.
// It may be small while a field is still wrong, as when forces are tiny numbers beside fluxes. And
// in a slender solid rounding errors alone keep it large. This file has the two measures that do
// not depend on the units: the relative error of each field, and the rounding level of the
// residual.

/// The most that the solver's relative error in a field may be: 100 tolerances. A loose tolerance
/// would make that meaningless, so it is capped at 1%, or at the tolerance if that is larger.
inline double field_error_bound(double tolerance) {
  return std::min(100 * tolerance, std::max(tolerance, 0.01));
}

/// An estimated error above this fails a sample with any method: 100 times field_error_bound,
/// capped at 30%, or at three tolerances if that is larger.
inline double gross_field_error(double tolerance) {
  return std::min(100 * field_error_bound(tolerance), std::max(3 * tolerance, 0.3));
}

/// What an iteration aims at: a relative residual, and optionally a relative error in each field.
/// With the latter, the iteration is said to watch the fields.
struct Accuracy {
  double residual;
  double field_error = HUGE_VAL; ///< infinite if only the residual is tested
  bool is_near_rounding = false; ///< if so, a residual at its rounding level counts as zero
  double noise =
      0; ///< the residual at which rounding errors stopped a solve, if that is below `residual`

  bool watches_fields() const { return std::isfinite(field_error); }

  /// The factor that converts a field's error to the scale of the residual, so that an error of
  /// `field_error` counts like a residual of `residual`.
  double residual_for_error() const { return residual / field_error; }
};

/// For each column of `states`, the relative residual that rounding errors can explain. It is four
/// times the change of the residual when the last bits of the state are disturbed.
Vector rounding_levels(const Equations &equations, const Batch &batch, const Matrix &states);

/// Whether the residual is blind to a field of `state`, the solution of a batch of one sample: that
/// field could grow by its whole error bound, and the residual would still meet the tolerance.
bool is_residual_blind(const Equations &equations, const Batch &sample, const Vector &state,
                       double tolerance);

/// Measures changes of a state field by field, each relative to the Euclidean norm of its field.
class FieldNorms {
public:
  /// Divides by the norm of each field, but by no less than Equations::least_field_norms.
  explicit FieldNorms(const Equations &equations);

  /// Divides by the norm of each field, but by no less than a floor. A field whose true value is
  /// zero, like the velocity of water at rest, holds only noise, and its relative error would stay
  /// near one. The floor is the field's response when the other fields are disturbed by a
  /// millionth, or by more if the bound `field_error` is tight. It is computed at the column of
  /// `states` with the largest reference norm.
  FieldNorms(const Equations &equations, const FactorizedJacobian &jacobian, const Batch &batch,
             const Matrix &states, double field_error);

  /// The norm of each field of `changes` over that of `states`, as (field, column). An error that
  /// is not a number comes out as infinite.
  Matrix relative(const Matrix &changes, const Matrix &states) const;

  /// For each owned row, one over the norm of its field. Only the second constructor sets these.
  const Vector &weights() const { return weights_; }

  /// (field, column)
  Matrix norms(const Matrix &block) const;

private:
  const Equations &equations_;
  Vector least_norms_;
  Vector weights_;
};

} // namespace lrfsi
