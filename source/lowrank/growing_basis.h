#pragma once

#include <lrfsi/linalg/dense.h>

namespace lrfsi {

/// A basis, orthonormal in a weighted norm, that grows to hold the columns it is shown.
class GrowingBasis {
public:
  GrowingBasis(const Communicator &communicator, Vector weights);

  int size() const { return size_; }
  MatrixView vectors() const { return storage_.leftCols(size_); }

  /// Add the few directions needed to represent column j of `block` with an error of at most
  /// `allowed_errors[j]`, and return the coordinates of all columns.
  Matrix absorb(const MatrixView &block, const Vector &allowed_errors);

  /// The columns with these coordinates.
  Matrix expand(const Matrix &coordinates) const;

  /// Keep only the combinations of the vectors that the orthonormal columns of `kept` give.
  void restrict_to(const Matrix &kept);

private:
  /// Subtract from `block` what lies in the span, and return its coordinates.
  Matrix project_out(Matrix &block) const;
  void append(Matrix directions);

  Communicator communicator_;
  Vector weights_;
  Matrix storage_;
  int size_ = 0;
};

} // namespace lrfsi
