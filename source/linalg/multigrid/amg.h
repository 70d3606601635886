#pragma once

#include <lrfsi/linalg/sparse_matrix.h>

namespace lrfsi {

/// Returns an approximate inverse of the positive definite `matrix`: one V-cycle of Trilinos ML's
/// smoothed aggregation. It smooths by symmetric Gauss-Seidel, so the map is symmetric too.
LinearMap make_amg_cycle(const SparseMatrix &matrix);

} // namespace lrfsi
