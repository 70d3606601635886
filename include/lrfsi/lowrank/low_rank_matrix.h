#pragma once

#include <lrfsi/linalg/dense.h>

namespace lrfsi {

/// The matrix left * right^T. `left` is a block, spread over the ranks; `right` is on every rank.
struct LowRankMatrix {
  Matrix left;
  Matrix right;

  static LowRankMatrix zero(Eigen::Index n_owned_rows, Eigen::Index n_columns);

  /// Without any compression: the right factor is the identity.
  static LowRankMatrix from_whole(Matrix block);

  int rank() const { return static_cast<int>(left.cols()); }
  int n_columns() const { return static_cast<int>(right.rows()); }

  /// Form `count` consecutive columns.
  Matrix columns(int first, int count) const;

  Matrix whole() const { return columns(0, n_columns()); }

  /// Add factor * other. The ranks add up.
  void add(double factor, const LowRankMatrix &other);
  void scale(double factor) { right *= factor; }
};

/// The Frobenius product, in the norm |diag(weights) x|.
double inner_product(const Communicator &communicator, const LowRankMatrix &a,
                     const LowRankMatrix &b, const Vector &weights = {});

/// What a truncation may drop, in the Frobenius norm. It drops as much as any one rule allows,
/// and always what is mere rounding error.
struct Truncation {
  int max_rank = 0; ///< 0: no limit
  double relative = 0;
  double absolute = 0;
};

/// The best approximation of lower rank to x in the norm |diag(weights) x|, by QR of both factors
/// and an SVD of the core. Up to rounding, the result has an orthonormal right factor, and a left
/// one with orthogonal columns of falling length. Rows of x that are zero stay exactly zero.
LowRankMatrix truncated(const Communicator &communicator, const LowRankMatrix &x,
                        const Truncation &rule, const Vector &weights = {});

/// The same in the norm |measure(x)|. `norm`, if given, receives that of x, free of cancellation.
LowRankMatrix truncated(const Communicator &communicator, const LowRankMatrix &x,
                        const Truncation &rule, const LinearMap &measure, double *norm);

} // namespace lrfsi
