#pragma once

#include "linalg/multigrid/flow_scales.h"
#include "linalg/multigrid/v_cycle.h"

#include <Eigen/LU>

#include <optional>

namespace lrfsi {

/// The smoother: an LU decomposition by blocks that drops all fill. Since a block holds all
/// components of a node, it copes with the coupling of velocity and pressure. A rank leaves out the
/// columns of its ghosts.
template <int n>
class IncompleteLU {
public:
  /// `a` must outlive it.
  explicit IncompleteLU(const NodalMatrix<n> &a) : a_(a), rows_(a.nodes.n_owned()) {
    int n_blocks = 0;
    for (int i = 0; i < a.nodes.n_owned(); ++i) {
      rows_[i].lower = n_blocks;
      rows_[i].n_lower = a.diagonals[i] - a.pattern.starts[i];
      n_blocks += rows_[i].n_lower;
    }
    for (int i = a.nodes.n_owned() - 1; i >= 0; --i) {
      const Indices row = a.pattern.row(i);
      rows_[i].upper = n_blocks;
      rows_[i].n_upper = static_cast<int>(
          std::lower_bound(row.begin(), row.end(), a.nodes.n_owned()) - upper_columns(i));
      n_blocks += rows_[i].n_upper;
    }
    factors_.resize(n_blocks);
  }

  /// Of the matrix as it is now. A flow gives its `scales`.
  void factorize(const std::optional<FlowScales> &scales, const SmootherShifts &shifts) {
    for (const std::vector<LocalNodes::Chunk> &chunks : a_.nodes.colours())
      parallel_for_without_blas(static_cast<int>(chunks.size()), [&](int c) {
        thread_local std::vector<int> entry_of; // of each column in the present row, or -1
        entry_of.resize(std::max<std::size_t>(entry_of.size(), a_.nodes.n_owned()), -1);
        run_vectorized([&, entry_of = entry_of.data()] {
          for (int i = chunks[c].first; i < chunks[c].end; ++i) {
            eliminate_row(i, entry_of);
            invert_pivot(i, scales, shifts);
          }
        });
      });
  }

  /// x <- U^-1 L^-1 x
  void solve(NodeRows<n> *x) const {
    const auto &colours = a_.nodes.colours();
    const auto subtract_blocks = [&](int i, int first, const int *columns, int count) {
      const NodeRows<n> product = block_row_product<n>(factors_.data() + first, columns, count, x);
      for (int c = 0; c < n; ++c)
        x[i][c].subtract(1, product[c]);
    };
    for (const std::vector<LocalNodes::Chunk> &chunks : colours)
      for_each_chunk(chunks, [&](int first, int end) {
        for (int i = first; i < end; ++i)
          subtract_blocks(i, rows_[i].lower, a_.pattern.row(i).begin(), rows_[i].n_lower);
      });
    for (auto chunks = colours.rbegin(); chunks != colours.rend(); ++chunks)
      for_each_chunk(*chunks, [&](int first, int end) {
        for (int i = end - 1; i >= first; --i) {
          subtract_blocks(i, rows_[i].upper + 1, upper_columns(i) + 1, rows_[i].n_upper - 1);
          x[i] = block_row_product<n>(&factors_[rows_[i].upper], upper_columns(i), 1, x);
        }
      });
  }

private:
  // Where the blocks of a row are among the factors, which are stored in the order in which a solve
  // reads them. The first upper one is the inverse of the diagonal.
  struct Row {
    int lower;
    int n_lower;
    int upper;
    int n_upper;
  };

  const int *upper_columns(int i) const { return &a_.pattern.columns[a_.diagonals[i]]; }

  template <class Task>
  static void for_each_chunk(const std::vector<LocalNodes::Chunk> &chunks, const Task &task) {
    parallel_for_without_blas(static_cast<int>(chunks.size()), [&](int c) {
      run_vectorized([&] { task(chunks[c].first, chunks[c].end); });
    });
  }

  // For each earlier node j of the row: L_ij = A_ij U_jj^-1, and A_i* -= L_ij U_j*.
  void eliminate_row(int i, int *entry_of) {
    const Row &row = rows_[i];
    const int *columns = a_.pattern.row(i).begin();
    for (int k = 0; k < row.n_lower + row.n_upper; ++k) {
      entry_of[columns[k]] = k < row.n_lower ? row.lower + k : row.upper + k - row.n_lower;
      factors_[entry_of[columns[k]]] = a_.blocks[a_.pattern.starts[i] + k];
    }
    for (int k = 0; k < row.n_lower; ++k) {
      const int j = columns[k];
      const NodeBlock<n> *upper = &factors_[rows_[j].upper];
      const NodeBlock<n> multiplier = factors_[row.lower + k].lazyProduct(upper[0]);
      factors_[row.lower + k] = multiplier;
      const int *later_columns = upper_columns(j);
      for (int later = 1, end = rows_[j].n_upper; later < end; ++later)
        if (const int target = entry_of[later_columns[later]]; target >= 0)
          factors_[target] -= multiplier.lazyProduct(upper[later]);
    }
    for (int k = 0; k < row.n_lower + row.n_upper; ++k)
      entry_of[columns[k]] = -1;
  }

  // The dropped fill can leave a pressure with too small a pivot, and the smoother would then
  // overshoot. So that pivot is raised to near the diagonal of the Schur complement.
  void invert_pivot(int i, const std::optional<FlowScales> &scales, const SmootherShifts &shifts) {
    Eigen::Matrix<double, n, n> pivot = factors_[rows_[i].upper].template cast<double>();
    for (int c = 0; c < (scales ? n - 1 : n); ++c)
      pivot(c, c) += shifts.diagonal * a_.blocks[a_.diagonals[i]](c, c) +
                     (scales ? shifts.convection * scales->convection[i] : 0);
    for (int c = 0; c < n; ++c)
      if (!a_.nodes.active(i)[c])
        pivot(c, c) = 1;
    if (const double schur = scales ? scales->schur[i] : 0; schur > 0) {
      const double own =
          pivot.determinant() / pivot.template topLeftCorner<n - 1, n - 1>().determinant();
      pivot(n - 1, n - 1) += 0.2 * schur + std::max(0., 0.7 * schur - own);
    }
    factors_[rows_[i].upper] = pivot.inverse().template cast<float>();
  }

  const NodalMatrix<n> &a_;
  std::vector<Row> rows_;
  std::vector<NodeBlock<n>> factors_;
};

} // namespace lrfsi
