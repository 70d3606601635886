#pragma once

#include "lowrank/growing_basis.h"

#include <lrfsi/linalg/decompositions.h>

namespace lrfsi {

/// A sum of products A B^T of tall blocks, as Psi C Phi^T with bases that are orthonormal in two
/// weighted norms (Brand, Linear Algebra Appl. 415, 2006). Only the small core C is decomposed.
class IncrementalSVD {
public:
  IncrementalSVD(const Communicator &communicator, const Vector &left_weights,
                 const Vector &right_weights)
      : communicator_(communicator),
        left_(communicator, left_weights),
        right_(communicator, right_weights) {}

  /// A column that lies in the span of a basis adds no vector to it.
  void add(const MatrixView &a, const MatrixView &b) {
    const Vector exactly = Vector::Zero(a.cols());
    const Matrix product = left_.absorb(a, exactly) * right_.absorb(b, exactly).transpose();
    core_.conservativeResizeLike(Matrix::Zero(left_.size(), right_.size()));
    core_ += product;
  }

  /// Make the core diagonal, without the singular values below `threshold` times the largest.
  void truncate(double threshold) {
    const ThinSVD svd = thin_svd(core_);
    const Eigen::Index rank =
        svd.sigma.size() == 0 ? 0 : (svd.sigma.array() > threshold * svd.sigma[0]).count();
    left_.restrict_to(svd.u.leftCols(rank));
    right_.restrict_to(svd.v.leftCols(rank));
    core_ = svd.sigma.head(rank).asDiagonal();
  }

  /// After `truncate`.
  Vector sigma() const { return core_.diagonal(); }

  Matrix operator*(const MatrixView &block) const {
    return left_.expand(core_ * inner_products(communicator_, right_.vectors(), block));
  }

private:
  Communicator communicator_;
  GrowingBasis left_;
  GrowingBasis right_;
  Matrix core_;
};

} // namespace lrfsi
