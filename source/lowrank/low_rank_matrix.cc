// The truncation of X = L R^T finds the SVD of W X without forming X, where W holds the weights or
// the measure of the norm:
//
//   1. Take the QR decompositions W L = Q_l R_l and R = Q_r R_r. Only R_l and R_r are computed.
//   2. Take the SVD of the small core, R_l R_r^T = U S V^T. Then W X = (Q_l U) S (Q_r V)^T.
//   3. Keep the leading singular values (`kept_rank`), and form the new factors from the old.
//
// The cost is linear in the numbers of rows and columns, and quadratic in the rank.

#include "base/assertion.h"
#include "linalg/tall_product.h"
#include "lowrank/truncated_svd.h"

#include <lrfsi/base/timer.h>
#include <lrfsi/linalg/decompositions.h>
#include <lrfsi/lowrank/low_rank_matrix.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace lrfsi {
namespace {

// The steps above, given `left_r` = R_l.
TruncatedSVD truncate_by_core(const LowRankMatrix &x, const Matrix &left_r,
                              const Truncation &rule) {
  LRFSI_ASSERT(x.left.cols() == x.right.cols());
  const Matrix right_r = triangular_factor(Communicator(MPI_COMM_SELF), x.right);
  const ThinSVD core = thin_svd(left_r * right_r.transpose());

  // Terms that cancel leave rounding errors in proportion to their own size.
  const double size_of_terms =
      left_r.colwise().norm().cwiseProduct(right_r.colwise().norm()).norm();
  const int rank =
      kept_rank(core.sigma, rule, 4 * std::numeric_limits<double>::epsilon() * size_of_terms);

  // The new factors are W^-1 Q_l U S = L R_r^T V and Q_r V = R R_l^T U S^-1, so neither Q nor W^-1
  // is needed. Dividing by a small singular value magnifies the rounding errors of a right column,
  // but its left column is just as small, so the product stays accurate.
  return {{tall_product(x.left, right_r.transpose() * core.v.leftCols(rank)),
           x.right * (left_r.transpose() * core.u.leftCols(rank) *
                      core.sigma.head(rank).cwiseInverse().asDiagonal())},
          core.sigma};
}

} // namespace

LowRankMatrix LowRankMatrix::zero(Eigen::Index n_owned_rows, Eigen::Index n_columns) {
  return {Matrix(n_owned_rows, 0), Matrix(n_columns, 0)};
}

LowRankMatrix LowRankMatrix::from_whole(Matrix block) {
  const Eigen::Index n = block.cols();
  return {std::move(block), Matrix::Identity(n, n)};
}

Matrix LowRankMatrix::columns(int first, int count) const {
  LRFSI_ASSERT(left.cols() == right.cols());
  LRFSI_ASSERT(rank() == 0 || (first >= 0 && count >= 0 && first + count <= n_columns()));
  const ScopedTimer timer("factor products");
  return tall_product(left, right.middleRows(first, count).transpose());
}

void LowRankMatrix::add(double factor, const LowRankMatrix &other) {
  const int added = other.rank();
  LRFSI_ASSERT(added == 0 ||
               (other.left.rows() == left.rows() && other.n_columns() == n_columns()));
  left.conservativeResize(Eigen::NoChange, left.cols() + added);
  right.conservativeResize(Eigen::NoChange, right.cols() + added);
  left.rightCols(added) = other.left.leftCols(added);
  right.rightCols(added) = factor * other.right.leftCols(added);
}

double inner_product(const Communicator &communicator, const LowRankMatrix &a,
                     const LowRankMatrix &b, const Vector &weights) {
  LRFSI_ASSERT(a.rank() == 0 || b.rank() == 0 || a.n_columns() == b.n_columns());
  const ScopedTimer timer("factor products");
  return inner_products(communicator, a.left, b.left, weights)
      .cwiseProduct(a.right.transpose() * b.right)
      .sum();
}

int kept_rank(const Vector &sigma, const Truncation &rule, double noise) {
  LRFSI_ASSERT(std::is_sorted(sigma.begin(), sigma.end(), std::greater<>()));
  const double allowed = std::max({noise, rule.absolute, rule.relative * sigma.norm()});
  int rank = static_cast<int>(sigma.size());
  double tail = 0;
  while (rank > 0 && std::hypot(tail, sigma[rank - 1]) <= allowed)
    tail = std::hypot(tail, sigma[--rank]);
  return rule.max_rank > 0 ? std::min(rank, rule.max_rank) : rank;
}

LowRankMatrix truncated(const Communicator &communicator, const LowRankMatrix &x,
                        const Truncation &rule, const Vector &weights) {
  const ScopedTimer timer("truncation");
  return truncate_by_core(x, triangular_factor(communicator, x.left, weights), rule).matrix;
}

TruncatedSVD truncated_svd(const Communicator &communicator, const LowRankMatrix &x,
                           const Truncation &rule, const LinearMap &measure) {
  const ScopedTimer timer("truncation");
  // With many more terms than columns, multiplying them out is cheaper than their QR.
  if (4 * x.rank() > 5 * x.n_columns())
    return truncated_svd(communicator, LowRankMatrix::from_whole(x.whole()), rule, measure);
  return truncate_by_core(x,
                          measure ? triangular_factor(communicator, measure(x.left))
                                  : triangular_factor(communicator, x.left),
                          rule);
}

LowRankMatrix truncated(const Communicator &communicator, const LowRankMatrix &x,
                        const Truncation &rule, const LinearMap &measure, double *norm) {
  TruncatedSVD svd = truncated_svd(communicator, x, rule, measure);
  if (norm != nullptr)
    *norm = svd.sigma.norm();
  return std::move(svd.matrix);
}

} // namespace lrfsi
