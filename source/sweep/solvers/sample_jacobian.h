#pragma once

#include "linalg/row_source.h"
#include "sweep/equations.h"

#include <optional>

namespace lrfsi {

/// The Jacobian of one sample at one state. It is assembled when it is first needed. With multigrid
/// it is never stored: its rows are handed out in chunks, and a product is a difference quotient.
class SampleJacobian {
public:
  /// `sample` is a batch of one. `equations` must outlive it.
  SampleJacobian(const Equations &equations, Vector state, Batch sample);

  /// Pass the rows to `use`.
  void read(const std::function<void(const RowSource &)> &use) const;

  Vector column_norms() const;

  /// J x, for an x that is zero in the Dirichlet rows. `weights` are the column norms.
  Matrix times(const Matrix &x, const Vector &weights) const;

private:
  const SparseMatrix &matrix() const;

  const Equations &equations_;
  Vector state_;
  Batch sample_;
  mutable std::optional<SparseMatrix> matrix_;
};

} // namespace lrfsi
