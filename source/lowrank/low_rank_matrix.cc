#include "lowrank/truncated_svd.h"

#include <lrfsi/base/timer.h>
#include <lrfsi/linalg/decompositions.h>
#include <lrfsi/lowrank/low_rank_matrix.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace lrfsi {
namespace {

// W x = Q_l (R_l R_r^T) Q_r^T, and the core is U S V^T.
TruncatedSVD truncate_by_core(const LowRankMatrix &x, const Matrix &left_r,
                              const Truncation &rule) {
  const Matrix right_r = triangular_factor(Communicator(MPI_COMM_SELF), x.right);
  const ThinSVD core = thin_svd(left_r * right_r.transpose());

  // Terms that cancel leave rounding errors in proportion to their own size.
  const double size_of_terms =
      left_r.colwise().norm().cwiseProduct(right_r.colwise().norm()).norm();
  const int rank =
      kept_rank(core.sigma, rule, 4 * std::numeric_limits<double>::epsilon() * size_of_terms);

  // Q_l U S = left R_r^T V and Q_r V = right R_l^T U / S, so neither Q nor the inverse of W is
  // needed. The division magnifies the rounding in a column, but not in its share of the product.
  return {{x.left * (right_r.transpose() * core.v.leftCols(rank)),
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
  const ScopedTimer timer("factor products");
  return left * right.middleRows(first, count).transpose();
}

void LowRankMatrix::add(double factor, const LowRankMatrix &other) {
  const int added = other.rank();
  left.conservativeResize(Eigen::NoChange, left.cols() + added);
  right.conservativeResize(Eigen::NoChange, right.cols() + added);
  left.rightCols(added) = other.left.leftCols(added);
  right.rightCols(added) = factor * other.right.leftCols(added);
}

double inner_product(const Communicator &communicator, const LowRankMatrix &a,
                     const LowRankMatrix &b, const Vector &weights) {
  const ScopedTimer timer("factor products");
  return inner_products(communicator, a.left, b.left, weights)
      .cwiseProduct(a.right.transpose() * b.right)
      .sum();
}

int kept_rank(const Vector &sigma, const Truncation &rule, double noise) {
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
