#pragma once

#include "fsi/assembly/unknowns.h"
#include "fsi/data/loads.h"

#include <lrfsi/linalg/sparse_matrix.h>

namespace lrfsi {

/// An open end with the pressure P + R Q, where Q is the flux out through it. That would tie every
/// velocity there to every other. So s = R Q is an unknown of its own, with the equation
///
///   a (s - R Q) = 0,   Q = sum_i n_i . v_i,
///
/// where n_i is the normal times shape function i, integrated, and the area a of a face makes it a
/// force. In time Q is weighed by theta. The patches of the end take s as the weight of a pressure.
class ResistanceRows {
public:
  ResistanceRows(const RefinedDomain &domain, const Unknowns &unknowns,
                 const Resistance &resistance, int number);

  /// The global row and column of s.
  int row() const { return row_; }

  /// Those of the Jacobian in this rank's rows, with global indices and in rising order.
  std::vector<std::pair<int, int>> entries() const;

  /// `x` and `old_x` are states with their halo. Stationary, `old_x` has no columns.
  void set_residuals(const Halo &halo, const MatrixView &x, const MatrixView &old_x, double theta,
                     const Matrix &coefficients, Matrix &residuals) const;

  /// Calls `add(row, column, value)` for each of the `entries`.
  void add_derivatives(double theta, const Vector &coefficients,
                       const std::function<void(int, int, double)> &add) const;

private:
  int row_;
  int coefficient_;
  bool is_owned_;
  double area_ = 0;
  std::map<int, double> flux_weights_; ///< by column, on the owner
  std::map<int, double> load_weights_; ///< of s, by owned row of momentum
};

} // namespace lrfsi
