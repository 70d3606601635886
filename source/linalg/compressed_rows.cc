#include "linalg/compressed_rows.h"

#include <numeric>

namespace lrfsi {

void CompressedRows::append(const CompressedRows &more) {
  const int offset = n_entries();
  for (int i = 1; i <= more.n_rows(); ++i)
    starts.push_back(offset + more.starts[i]);
  columns.insert(columns.end(), more.columns.begin(), more.columns.end());
}

CompressedRows CompressedRows::transposed(int n_columns, std::vector<int> *origins) const {
  CompressedRows result{std::vector<int>(n_columns + 1), std::vector<int>(columns.size())};
  for (const int column : columns)
    ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  if (origins != nullptr)
    origins->resize(columns.size());
  std::vector<int> next = result.starts;
  for (int i = 0; i < n_rows(); ++i)
    for (int k = starts[i]; k < starts[i + 1]; ++k) {
      const int place = next[columns[k]]++;
      result.columns[place] = i;
      if (origins != nullptr)
        (*origins)[place] = k;
    }
  return result;
}

} // namespace lrfsi
