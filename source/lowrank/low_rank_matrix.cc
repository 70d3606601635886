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
  const ThinQR right = thin_qr(x.right);
  const ThinSVD core = thin_svd(left_r * right.r.transpose());

  // Terms that cancel leave rounding errors in proportion to their own size.
  const double size_of_terms =
      left_r.colwise().norm().cwiseProduct(right.r.colwise().norm()).norm();
  const double noise = 4 * std::numeric_limits<double>::epsilon() * size_of_terms;
  int rank = rank_for_error(core.sigma,
                            std::max({noise, rule.absolute, rule.relative * core.sigma.norm()}));
  if (rule.max_rank > 0)
    rank = std::min(rank, rule.max_rank);

  // Projecting the rows onto Q_r V needs neither Q_l nor the inverse of W.
  const Matrix kept = core.v.leftCols(rank);
  return {x.left * (right.r.transpose() * kept), right.q * kept};
}

} // namespace lrfsi
