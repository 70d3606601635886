#pragma once

#include <Eigen/Core>

#include <vector>

namespace lrfsi {

/// A dense matrix of the multifrontal method, with the unknown of each of its rows and columns.
template <class Number>
struct DenseFront {
  Eigen::MatrixX<Number> entries;
  std::vector<int> rows;
  std::vector<int> columns;
  int n_summed = 0; ///< the first rows and columns, to which no later front adds anything
  int n_pivots = 0;

  int size() const { return static_cast<int>(rows.size()); }
  int n_delayed() const { return n_summed - n_pivots; }

  /// Eliminate as many of the summed rows and columns as have a stable pivot, and move them to the
  /// top left. Their part of `entries` becomes L and U, and the rest the Schur complement. The
  /// other summed ones are delayed: the parent's front takes them over.
  void eliminate();

private:
  bool try_pivot(int panel_start, Number *column);
  void update_beside_panel(int panel_start);
  void update_border();
};

} // namespace lrfsi
