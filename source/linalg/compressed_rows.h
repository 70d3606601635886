#pragma once

#include <vector>

namespace lrfsi {

/// Some indices, for a range-based loop.
struct Indices {
  const int *first;
  const int *last;

  const int *begin() const { return first; }
  const int *end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
};

/// A list of columns for each row: the pattern of a sparse matrix, or the edges of a graph.
struct CompressedRows {
  std::vector<int> starts{0};
  std::vector<int> columns;

  int n_rows() const { return static_cast<int>(starts.size()) - 1; }
  int n_entries() const { return starts.back(); }
  Indices row(int i) const { return {columns.data() + starts[i], columns.data() + starts[i + 1]}; }

  /// The columns that were added since the last call become a row.
  void end_row() { starts.push_back(static_cast<int>(columns.size())); }

  /// Add the rows of `more` below these.
  void append(const CompressedRows &more);

  /// For each column the rows that have it, rising.
  CompressedRows transposed(int n_columns) const;

  bool operator==(const CompressedRows &other) const {
    return starts == other.starts && columns == other.columns;
  }
};

} // namespace lrfsi
