#pragma once

#include <lrfsi/linalg/halo.h>

#include <memory>
#include <vector>

class Epetra_CrsGraph;
class Epetra_CrsMatrix;

namespace lrfsi {

/// Where a square matrix has entries. Copies share their data.
class SparsityPattern {
public:
  /// Owned row i has the columns `columns[starts[i]]` to `columns[starts[i + 1] - 1]`, as rising
  /// local indices of the halo.
  SparsityPattern(std::shared_ptr<const Halo> halo, const std::vector<int> &starts,
                  std::vector<int> columns);

  const Halo &halo() const { return *halo_; }

private:
  friend class SparseMatrix;

  std::shared_ptr<const Halo> halo_;
  std::shared_ptr<const Epetra_CrsGraph> graph_;
};

/// A square Trilinos matrix whose rows are spread over the ranks.
class SparseMatrix {
public:
  struct Entry {
    int row;
    int column;
    double value;
  };

  /// The owned rows in compressed form, with the columns as local indices of the halo.
  template <class Value>
  struct Rows {
    const int *starts;
    const int *columns;
    Value *values;
  };

  /// A matrix of zeros.
  explicit SparseMatrix(SparsityPattern pattern);

  /// From the entries of the owned rows, with global indices. Repeated entries add up, and the
  /// diagonal is always stored.
  SparseMatrix(const RowPartition &rows, std::vector<Entry> entries);

  SparseMatrix(SparseMatrix &&other) noexcept;
  SparseMatrix &operator=(SparseMatrix &&other) noexcept;
  ~SparseMatrix();

  const Halo &halo() const { return pattern_.halo(); }
  const RowPartition &rows() const { return halo().rows(); }
  Rows<double> owned_rows();
  Rows<const double> owned_rows() const;
  int n_owned_entries() const;

  /// This matrix times a block, threaded, and vectorized across the columns.
  Matrix operator*(const MatrixView &block) const;

  /// The Euclidean norm of each owned column.
  Vector column_norms() const;

  /// A copy that stores no zeros.
  SparseMatrix compressed() const;

  /// Clear the given owned rows (counted from the first owned one) but for their diagonal.
  void replace_rows(const std::vector<int> &owned_rows, double diagonal);

private:
  SparseMatrix(SparsityPattern pattern, const std::vector<double> &values);
  static SparseMatrix from_entries(const RowPartition &rows, std::vector<Entry> entries);

  SparsityPattern pattern_;
  std::unique_ptr<Epetra_CrsMatrix> matrix_;
};

} // namespace lrfsi
