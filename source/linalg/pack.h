#pragma once

#include "base/lanes.h"

#include <lrfsi/linalg/dense.h>

#include <algorithm>

// SIMD across the columns of a block. The columns are taken in groups of n_lanes, and each row of a
// group is packed into one Lanes value, so that one instruction serves all of them.

namespace lrfsi {

inline int n_lane_groups(const MatrixView &block) {
  return (static_cast<int>(block.cols()) + n_lanes - 1) / n_lanes;
}

/// Columns of `block` in lane group `group`; the last group may be short.
inline int group_width(const MatrixView &block, int group) {
  return std::min(n_lanes, static_cast<int>(block.cols()) - group * n_lanes);
}

/// packed[i] = row i of one lane group, for first <= i < end. Spare lanes repeat the last column.
inline void pack_lanes(const MatrixView &block, int group, int first, int end, Lanes *packed) {
  const double *columns[n_lanes];
  for (int lane = 0; lane < n_lanes; ++lane)
    columns[lane] =
        block.col(group * n_lanes + std::min(lane, group_width(block, group) - 1)).data();
  int i = first;
  for (; i + n_lanes <= end; i += n_lanes) {
    Lanes square[n_lanes];
#pragma GCC unroll 8
    for (int lane = 0; lane < n_lanes; ++lane)
      std::memcpy(&square[lane].values, columns[lane] + i, sizeof(Lanes));
    transpose(square);
#pragma GCC unroll 8
    for (int k = 0; k < n_lanes; ++k)
      packed[i + k] = square[k];
  }
  for (; i < end; ++i)
    for (int lane = 0; lane < n_lanes; ++lane)
      packed[i].set(lane, columns[lane][i]);
}

/// The reverse of pack_lanes, for one row.
inline void unpack_lanes(const Lanes &values, int group, int row, Matrix &block) {
  const int first = group * n_lanes;
  const int width = std::min(n_lanes, static_cast<int>(block.cols()) - first);
  for (int lane = 0; lane < width; ++lane)
    block(row, first + lane) = values[lane];
}

/// The same for the rows first <= i < end, whose values are `row_values(i)`.
template <class RowValues>
void unpack_lanes(const RowValues &row_values, int group, int first, int end, Matrix &block) {
  const int width = group_width(block, group);
  int i = first;
  for (; i + n_lanes <= end; i += n_lanes) {
    Lanes square[n_lanes];
#pragma GCC unroll 8
    for (int k = 0; k < n_lanes; ++k)
      square[k] = row_values(i + k);
    transpose(square);
#pragma GCC unroll 8
    for (int lane = 0; lane < n_lanes; ++lane)
      if (lane < width)
        std::memcpy(&block(i, group * n_lanes + lane), &square[lane].values, sizeof(Lanes));
  }
  for (; i < end; ++i)
    unpack_lanes(row_values(i), group, i, block);
}

} // namespace lrfsi
