#pragma once

#include <lrfsi/linalg/dense.h>

namespace lrfsi {

/// A basis Q that compresses columns as they arrive, so that they need never be stored together. It
/// is orthonormal in the norm |diag(weights) x|. For each new block B, `absorb`
///
///   1. subtracts what Q already holds, B = Q C + E,
///   2. takes an SVD of the remainder E, with each column divided by its allowed error,
///   3. appends the singular vectors whose values exceed one to Q.
///
/// Earlier vectors do not change, so earlier coordinates stay valid when they are padded with
/// zeros.
class GrowingBasis {
public:
  /// An empty basis. `weights` has an entry for each owned row, even if all are one.
  GrowingBasis(const Communicator &communicator, Vector weights);

  int size() const { return size_; }
  MatrixView vectors() const { return storage_.leftCols(size_); }

  /// Add the few directions needed to represent column j of `block` with an error of at most
  /// `allowed_errors[j]`, and return the coordinates of all columns.
  Matrix absorb(Matrix block, const Vector &allowed_errors);

  /// The columns with these coordinates.
  Matrix expand(const Matrix &coordinates) const;

  /// Keep only the combinations of the vectors that the orthonormal columns of `kept` give.
  void restrict_to(const Matrix &kept);

  /// Hand over the vectors, which leaves the basis empty.
  Matrix release();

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
