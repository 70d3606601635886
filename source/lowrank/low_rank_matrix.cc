#include <lrfsi/base/timer.h>
#include <lrfsi/linalg/decompositions.h>
#include <lrfsi/lowrank/low_rank_matrix.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace lrfsi {
namespace {

// The fewest leading singular values whose tail has a norm of at most `allowed`.
int rank_for_error(const Vector &sigma, double allowed) {
  int rank = static_cast<int>(sigma.size());
  double tail = 0;
  while (rank > 0 && std::hypot(tail, sigma[rank - 1]) <= allowed)
    tail = std::hypot(tail, sigma[--rank]);
  return rank;
}

} // namespace

LowRankMatrix LowRankMatrix::zero(Eigen::Index n_owned_rows, Eigen::Index n_columns) {
  return {Matrix(n_owned_rows, 0), Matrix(n_columns, 0)};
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

LowRankMatrix truncated(const Communicator &communicator, const LowRankMatrix &x,
                        const Truncation &rule, const Vector &weights) {
  const ScopedTimer timer("truncation");
  // W x = Q_l (R_l R_r^T) Q_r^T, and the core is U S V^T.
  const Matrix left_r = triangular_factor(communicator, x.left, weights);
  const Matrix right_r = triangular_factor(Communicator(MPI_COMM_SELF), x.right);
  const ThinSVD core = thin_svd(left_r * right_r.transpose());

  // Terms that cancel leave rounding errors in proportion to their own size.
  const double size_of_terms =
      left_r.colwise().norm().cwiseProduct(right_r.colwise().norm()).norm();
  const double noise = 4 * std::numeric_limits<double>::epsilon() * size_of_terms;
  int rank = rank_for_error(core.sigma,
                            std::max({noise, rule.absolute, rule.relative * core.sigma.norm()}));
  if (rule.max_rank > 0)
    rank = std::min(rank, rule.max_rank);

  // Q_l U S = left R_r^T V and Q_r V = right R_l^T U / S, so neither Q nor the inverse of W is
  // needed. The division magnifies the rounding in a column, but not in its share of the product.
  return {x.left * (right_r.transpose() * core.v.leftCols(rank)),
          x.right * (left_r.transpose() * core.u.leftCols(rank) *
                     core.sigma.head(rank).cwiseInverse().asDiagonal())};
}

} // namespace lrfsi
