#pragma once

#include <lrfsi/linalg/dense.h>

#include <vector>

namespace lrfsi {

/// Which consecutive rows of a block or a sparse matrix each rank owns.
class RowPartition {
public:
  /// Each rank says how many rows it owns; that may be none.
  RowPartition(const Communicator &communicator, int n_owned);

  /// Spread `n_rows` evenly.
  static RowPartition even(const Communicator &communicator, int n_rows);

  const Communicator &communicator() const { return communicator_; }
  int n_rows() const { return starts_.back(); }
  int first() const { return starts_[communicator_.rank()]; }
  int n_owned() const { return counts_[communicator_.rank()]; }
  bool owns(int row) const { return row >= first() && row < first() + n_owned(); }

  /// The whole block on the root, and an empty matrix elsewhere.
  Matrix gather(const MatrixView &block) const;

  /// The owned rows of the root's `whole`.
  Matrix scatter(const Matrix &whole, int n_columns) const;

private:
  Communicator communicator_;
  std::vector<int> counts_;
  std::vector<int> starts_;
};

} // namespace lrfsi
