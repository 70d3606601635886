#pragma once

#include "linalg/direct/sparse_lu.h"
#include "linalg/multigrid/nodal_matrix.h"

namespace lrfsi {

/// A SparseLU of the unknowns of a NodalMatrix.
template <int n>
class CoarsestSolver {
public:
  /// `a` must outlive it. `active` is for all nodes of its level.
  CoarsestSolver(const NodalMatrix<n> &a, const std::vector<ActiveComponents> &active)
      : a_(a), first_rows_(count_rows(active)), lu_(owned_rows(), /*most_exact_entries=*/0) {
    const RowPartition &partition = a.nodes.partition();
    for (int node = partition.first(); partition.owns(node); ++node)
      for (int c = 0; c < n; ++c)
        if (active[node][c])
          slots_.push_back({a.nodes.local_of(node), c});
  }

  void factorize() {
    // The components of a harmonic extension are independent, which saves most of the work.
    const bool are_coupled = a_.nodes.partition().communicator().any(
        !std::all_of(a_.blocks.begin(), a_.blocks.end(),
                     [](const NodeBlock<n> &block) { return block.isDiagonal(0); }));
    StageRows rows;
    std::vector<std::pair<int, double>> entries;
    for (const auto &[i, c] : slots_) {
      entries.clear();
      for (int k = a_.pattern.starts[i]; k < a_.pattern.starts[i + 1]; ++k) {
        const int other = a_.pattern.columns[k];
        int column = first_rows_[a_.nodes.global_of(other)];
        for (int j = 0; j < n; ++j) {
          if (a_.nodes.active(other)[j] && (j == c || are_coupled))
            entries.emplace_back(column, a_.blocks[k](c, j));
          column += a_.nodes.active(other)[j] ? 1 : 0;
        }
      }
      std::sort(entries.begin(), entries.end());
      for (const auto &[column, value] : entries) {
        rows.pattern.columns.push_back(column);
        rows.values.push_back(value);
      }
      rows.pattern.end_row();
    }
    lu_.begin();
    lu_.take(rows);
    lu_.factorize();
  }

  /// x = A^-1 b, for the first `n_columns`.
  void solve(const NodeRows<n> *b, int n_columns, NodeRows<n> *x) const {
    Matrix block(slots_.size(), n_columns);
    for_each_node(static_cast<int>(slots_.size()), [&](int row) {
      for (int j = 0; j < n_columns; ++j)
        block(row, j) = b[slots_[row].first][slots_[row].second][j];
    });
    lu_.solve(block);
    std::fill_n(x, a_.nodes.n_owned(), NodeRows<n>{});
    for_each_node(static_cast<int>(slots_.size()), [&](int row) {
      for (int j = 0; j < n_columns; ++j)
        x[slots_[row].first][slots_[row].second][j] = static_cast<float>(block(row, j));
    });
  }

  FactorSize size() const { return lu_.size(); }

private:
  static std::vector<int> count_rows(const std::vector<ActiveComponents> &active) {
    std::vector<int> first_rows{0};
    for (const ActiveComponents &components : active)
      first_rows.push_back(first_rows.back() + static_cast<int>(components.count()));
    return first_rows;
  }

  RowPartition owned_rows() const {
    const RowPartition &nodes = a_.nodes.partition();
    return {nodes.communicator(),
            first_rows_[nodes.first() + nodes.n_owned()] - first_rows_[nodes.first()]};
  }

  const NodalMatrix<n> &a_;
  std::vector<int> first_rows_;            // of each node of any rank
  std::vector<std::pair<int, int>> slots_; // of each owned row: its local node and its component
  SparseLU lu_;
};

} // namespace lrfsi
