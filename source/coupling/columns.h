#pragma once

#include <lrfsi/linalg/dense.h>

#include <deque>

namespace lrfsi {

/// A block that gains and loses columns without moving the others.
using Columns = std::deque<Vector>;

/// columns^T x
Vector column_products(const Communicator &communicator, const Columns &columns, const Vector &x);

/// x += columns * factors
void add_columns(const Columns &columns, const Vector &factors, Vector &x);

Matrix to_matrix(const Columns &columns, int n_owned);

/// Gram-Schmidt against a `basis` that is orthonormal in the norm |diag(weights) x|, repeated for
/// as long as a pass cancels digits. Afterwards `x` has length one, or is zero if it lay in the
/// span. Returns the coordinates of the old x in the basis, and last in the new x.
Vector orthonormalize(const Communicator &communicator, const Columns &basis, Vector &x,
                      const Vector &weights = {});

} // namespace lrfsi
