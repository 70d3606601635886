#pragma once

#include <lrfsi/base/threads.h>
#include <lrfsi/linalg/dense.h>

#include <vector>

namespace lrfsi {

/// A copy of some columns of a block, made by all threads.
inline Matrix columns_of(const Matrix &block, const std::vector<int> &columns) {
  Matrix copy(block.rows(), columns.size());
  parallel_for(static_cast<int>(columns.size()),
               [&](int j) { copy.col(j) = block.col(columns[j]); });
  return copy;
}

/// `more` may have more rows, which are zero in the earlier columns.
template <class Columns>
void append_columns(Columns &columns, const Columns &more) {
  columns.conservativeResizeLike(Columns::Zero(more.rows(), columns.cols() + more.cols()));
  columns.rightCols(more.cols()) = more;
}

} // namespace lrfsi
