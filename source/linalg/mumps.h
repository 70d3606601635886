#pragma once

#include <lrfsi/linalg/row_partition.h>

#include <memory>
#include <vector>

namespace lrfsi {

/// The sparse LU decomposition of matrices with one pattern, by MUMPS on all ranks.
class Mumps {
public:
  /// Analyze the pattern. Each rank lists the global row and column of its own entries.
  Mumps(const RowPartition &rows, std::vector<int> entry_rows, std::vector<int> entry_columns);
  ~Mumps();
  Mumps(const Mumps &) = delete;
  Mumps &operator=(const Mumps &) = delete;

  /// `values` follow the order of the pattern. Throws SingularMatrix.
  void factorize(std::vector<double> values);

  /// Overwrite a block of right-hand sides with the solutions.
  void solve(Matrix &block) const;

private:
  struct Instance;

  RowPartition rows_;
  std::vector<int> entry_rows_;
  std::vector<int> entry_columns_;
  std::unique_ptr<Instance> instance_;
};

} // namespace lrfsi
