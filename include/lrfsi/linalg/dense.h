#pragma once

#include <lrfsi/base/communicator.h>

#include <Eigen/Core>

namespace lrfsi {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

/// A read-only view of a matrix, of a vector, or of some of their rows and columns.
using MatrixView = Eigen::Ref<const Matrix>;

// A "block" is a tall matrix whose rows are spread over the ranks: each holds its own rows.
// Small matrices are the same on every rank.

/// A matrix that is known by what it does to columns. An empty one is the identity.
using LinearMap = std::function<Matrix(const MatrixView &)>;

inline Matrix applied(const LinearMap &map, const MatrixView &x) {
  return map ? map(x) : Matrix(x);
}

/// a^T diag(weights)^2 b for two blocks. Empty weights stand for ones, here and below.
Matrix inner_products(const Communicator &communicator, const MatrixView &a, const MatrixView &b,
                      const Vector &weights = {});

/// The norm of each column of diag(weights) block.
Vector column_norms(const Communicator &communicator, const MatrixView &block,
                    const Vector &weights = {});

/// The factor R of the QR decomposition of diag(weights) block, by Householder reflections on
/// panels that fit the cache. It is square; Q is never formed.
Matrix triangular_factor(const Communicator &communicator, const MatrixView &block,
                         const Vector &weights = {});

} // namespace lrfsi
