#pragma once

#include <lrfsi/linalg/sparse_matrix.h>

namespace lrfsi {

/// One V-cycle of Trilinos ML's smoothed aggregation, with symmetric Gauss-Seidel smoothing, for a
/// positive definite matrix. It is a symmetric map.
LinearMap make_amg_cycle(const SparseMatrix &matrix);

} // namespace lrfsi
