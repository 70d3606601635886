#pragma once

#include "base/all_threads.h"
#include "base/assertion.h"
#include "linalg/multigrid/local_nodes.h"
#include "linalg/wide_rows.h"

#include <algorithm>

namespace lrfsi {

/// Multigrid works on as many columns at a time as fill one register in single precision.
using CycleRow = WideRow<float, 1>;

/// The rows of the `n` components at one node.
template <int n>
using NodeRows = std::array<CycleRow, n>;

template <int n>
using NodeBlock = Eigen::Matrix<float, n, n, Eigen::DontAlign>;

/// Calls `task(i)` for 0 <= i < count, on all threads and with the widest SIMD.
template <class Task>
void for_each_node(int count, const Task &task) {
  parallel_for_ranges_without_blas(count, 512, [&](int first, int size) {
    run_vectorized([&] {
      for (int i = first; i < first + size; ++i)
        task(i);
    });
  });
}

/// sum_k blocks[k] x[columns[k]], over 0 <= k < count.
template <int n>
NodeRows<n> block_row_product(const NodeBlock<n> *blocks, const int *columns, int count,
                              const NodeRows<n> *x) {
  NodeRows<n> sums[2]{}; // two, so that each need not wait for the other's additions
  for (long k = 0; k < count; ++k) {
    const NodeRows<n> &known = x[columns[k]];
    const float *entries = blocks[k].data();
    __builtin_prefetch(entries + 512);
#pragma GCC unroll 4
    for (int j = 0; j < n; ++j)
#pragma GCC unroll 4
      for (int i = 0; i < n; ++i)
        sums[j % 2][i].add(entries[j * n + i], known[j]);
  }
#pragma GCC unroll 4
  for (int i = 0; i < n; ++i)
    sums[0][i].add(1, sums[1][i]);
  return sums[0];
}

/// A sparse matrix of n x n blocks, with a row for each owned node of a level. The rows and columns
/// of components that are no unknowns are zero.
template <int n>
struct NodalMatrix {
  /// Zeros, in the places that `neighbours` gives, as for LocalNodes.
  NodalMatrix(const LocalNodes &nodes, const CompressedRows &neighbours) : nodes(nodes) {
    pattern.columns.reserve(neighbours.columns.size());
    for (int i = 0; i < nodes.n_owned(); ++i) {
      for (const int other : neighbours.row(nodes.global_of(i) - nodes.partition().first()))
        if (nodes.local_of(other) >= 0)
          pattern.columns.push_back(nodes.local_of(other));
      std::sort(pattern.columns.begin() + pattern.n_entries(), pattern.columns.end());
      pattern.end_row();
      diagonals.push_back(entry(i, i));
    }
    blocks.resize(pattern.n_entries());
    set_zero();
  }

  void set_zero() {
    for_each_node(nodes.n_owned(), [&](int i) {
      std::fill(&blocks[0] + pattern.starts[i], &blocks[0] + pattern.starts[i + 1],
                NodeBlock<n>::Zero());
    });
  }

  int entry(int row, int column) const {
    const Indices columns = pattern.row(row);
    const int *found = std::lower_bound(columns.begin(), columns.end(), column);
    LRFSI_ASSERT(found != columns.end() && *found == column);
    return static_cast<int>(found - pattern.columns.data());
  }

  /// r = b - A x. This updates the ghosts of x.
  void residual(const NodeRows<n> *b, NodeRows<n> *x, NodeRows<n> *r) const {
    nodes.update_ghosts(reinterpret_cast<float *>(x), n * CycleRow::n_columns);
    for_each_node(nodes.n_owned(), [&](int i) {
      const NodeRows<n> product = block_row_product<n>(
          &blocks[pattern.starts[i]], pattern.row(i).begin(), pattern.row(i).size(), x);
      for (int c = 0; c < n; ++c) {
        r[i][c] = b[i][c];
        r[i][c].subtract(1, product[c]);
      }
    });
  }

  const LocalNodes &nodes;
  CompressedRows pattern; ///< in local numbers
  std::vector<int> diagonals;
  std::vector<NodeBlock<n>> blocks;
};

} // namespace lrfsi
