#pragma once

#include <lrfsi/linalg/row_partition.h>

#include <random>

namespace lrfsi {

/// Entries uniform in [-1, 1], the same on any number of ranks.
inline Matrix random_block(const RowPartition &rows, int n_columns, unsigned seed) {
  std::mt19937_64 generator(seed);
  generator.discard(1ULL * rows.first() * n_columns);
  Matrix block(rows.n_owned(), n_columns);
  for (int i = 0; i < rows.n_owned(); ++i)
    for (int j = 0; j < n_columns; ++j)
      block(i, j) = 0x1p-63 * static_cast<double>(generator()) - 1;
  return block;
}

} // namespace lrfsi
