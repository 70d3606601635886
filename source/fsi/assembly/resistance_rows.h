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
  /// All arguments must outlive it.
  ResistanceRows(const RefinedDomain &domain, const ShapeModes &shape, const Unknowns &unknowns,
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
  struct Weights {
    std::map<int, double> of_flux; ///< by column, on the owner
    std::map<int, double> of_load; ///< of s, by owned row of momentum
  };

  Weights find_weights(const NodeShifts &shifts) const;

  /// On the shape of a sample. `storage` keeps them if they are not those as drawn.
  const Weights &weights_for(const double *coefficients, Weights &storage) const;

  const RefinedDomain &domain_;
  const ShapeModes &shape_;
  const Unknowns &unknowns_;
  const Resistance &resistance_;
  int row_;
  bool is_owned_;
  bool is_reshaped_ = false;
  double area_ = 0;
  Weights drawn_;
};

} // namespace lrfsi
