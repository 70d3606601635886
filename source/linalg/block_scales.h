#pragma once

#include "base/all_threads.h"
#include "base/lanes.h"

#include <lrfsi/linalg/dense.h>

// From the columns of a block to the rows of a solver (wide_rows.h), and back. The entries are
// scaled on the way, so that they fit the range of single precision.

namespace lrfsi {

/// Multiplies entry (i, j) of a block by of_rows[i] * of_columns[j].
struct BlockScales {
  const Vector &of_rows;
  Vector of_columns;
};

constexpr int rows_to_convert_at_once = 2048;

/// x[places[i]] = row i of the `count` scaled columns from `first` on, filled up with zeros. A row
/// whose place is negative is left out.
template <class Row>
void scale_into_rows(const Matrix &block, int first, int count, const BlockScales &scales,
                     const int *places, Row *x) {
  const auto convert = [&](int top, int height) {
    run_vectorized([&] {
      const double *factors = &scales.of_columns[first];
      const long stride = block.rows();
      for (int i = top; i < top + height; ++i) {
        if (places[i] < 0)
          continue;
        const double *entries = &block(i, first);
        const double factor = scales.of_rows[i];
        Row &row = x[places[i]];
        row = {};
        for (int j = 0; j < count; ++j)
          row[j] = entries[j * stride] * factor * factors[j];
      }
    });
  };
  parallel_for_ranges_without_blas(static_cast<int>(block.rows()), rows_to_convert_at_once,
                                   convert);
}

/// The reverse.
template <class Row>
void scale_from_rows(const Row *x, const int *places, const BlockScales &scales, int first,
                     int count, Matrix &block) {
  constexpr int tile = 64; // rows that stay in the first cache while all their columns are read
  const auto convert = [&](int top, int height) {
    run_vectorized([&] {
      const double *factors = scales.of_rows.data();
      for (int start = top; start < top + height; start += tile)
        for (int j = 0; j < count; ++j) {
          double *__restrict column = &block(0, first + j);
          const double factor = scales.of_columns[first + j];
          for (int i = start, end = std::min(start + tile, top + height); i < end; ++i)
            if (places[i] >= 0)
              column[i] = x[places[i]][j] * factors[i] * factor;
        }
    });
  };
  parallel_for_ranges_without_blas(static_cast<int>(block.rows()), rows_to_convert_at_once,
                                   convert);
}

} // namespace lrfsi
