#include "linalg/compressed_rows.h"

#include <numeric>

namespace lrfsi {

void CompressedRows::append(const CompressedRows &more) {
  const int offset = n_entries();
  for (int i = 1; i <= more.n_rows(); ++i)
    starts.push_back(offset + more.starts[i]);
  columns.insert(columns.end(), more.columns.begin(), more.columns.end());
}

CompressedRows CompressedRows::transposed(int n_columns) const {
  CompressedRows result{std::vector<int>(n_columns + 1), std::vector<int>(columns.size())};
  for (const int column : columns)
    ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<int> next = result.starts;
  for (int i = 0; i < n_rows(); ++i)
    for (const int column : row(i))
      result.columns[next[column]++] = i;
  return result;
}

} // namespace lrfsi
