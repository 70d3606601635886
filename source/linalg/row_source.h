#pragma once

#include <lrfsi/linalg/sparse_matrix.h>

namespace lrfsi {

/// Consecutive owned rows of a sparse matrix. Row `first + i` has the entries from
/// `entries.starts[i]` on, and its columns are local indices of the matrix's halo.
struct RowChunk {
  int first;
  int count;
  SparseMatrix::Rows<const double> entries;
};

/// A matrix that hands out its rows a chunk at a time, so that it need never be stored whole.
struct RowSource {
  using Reader = std::function<void(const RowChunk &)>;

  const Halo &halo;
  int n_chunks;

  /// Threads may call it for different chunks at once.
  std::function<void(int chunk, const Reader &)> read;
};

/// `matrix` must outlive the result.
RowSource rows_of(const SparseMatrix &matrix);

/// Pass each chunk with its number to `use`, if there is one, on all threads. Returns the Euclidean
/// norms of the columns whose indices this rank owns. All ranks call it together.
Vector read_rows(const RowSource &source, const std::function<void(int, const RowChunk &)> &use);

} // namespace lrfsi
