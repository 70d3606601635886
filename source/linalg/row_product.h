#pragma once

#include <lrfsi/linalg/sparse_matrix.h>

namespace lrfsi {

/// One row of a matrix times x, which is indexed like its halo.
template <class Number>
Number row_product(const SparseMatrix::Rows<const double> &a, int row, const Number *x) {
  // Two sums, so that each need not wait for the other's additions.
  Number even = 0.;
  Number odd = 0.;
  int k = a.starts[row];
  for (; k + 1 < a.starts[row + 1]; k += 2) {
    even += a.values[k] * x[a.columns[k]];
    odd += a.values[k + 1] * x[a.columns[k + 1]];
  }
  if (k < a.starts[row + 1])
    even += a.values[k] * x[a.columns[k]];
  return even + odd;
}

} // namespace lrfsi
