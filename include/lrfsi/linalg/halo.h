#pragma once

#include <lrfsi/linalg/row_partition.h>

#include <memory>
#include <vector>

class Epetra_Map;

namespace lrfsi {

/// The rows that a rank reads: its own and some of other ranks, numbered in their global order.
class Halo {
public:
  /// `needed` lists global rows, in any order and with repeats.
  Halo(const RowPartition &rows, std::vector<int> needed);
  ~Halo();
  Halo(const Halo &) = delete;
  Halo &operator=(const Halo &) = delete;

  const RowPartition &rows() const { return rows_; }
  int size() const { return static_cast<int>(global_rows_.size()); }
  int global_index(int local) const { return global_rows_[local]; }
  int local_index(int global) const;

  /// `block` with the other ranks' rows added. On one rank that is `block` itself; else it is a
  /// view of `storage`.
  MatrixView extend(const MatrixView &block, Matrix &storage) const;

  const Epetra_Map &owned_map() const;
  const Epetra_Map &local_map() const;

private:
  struct Exchange;

  RowPartition rows_;
  std::vector<int> global_rows_;
  int n_before_owned_ = 0;
  std::unique_ptr<Exchange> exchange_;
};

} // namespace lrfsi
