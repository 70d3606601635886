#include "lowrank/truncated_svd.h"

#include <lrfsi/base/timer.h>
#include <lrfsi/linalg/decompositions.h>
#include <lrfsi/lowrank/tensor_train.h>

#include <cmath>

namespace lrfsi {

TensorTrain TensorTrain::zero(Eigen::Index n_times, int n_chaos, Eigen::Index n_owned_rows) {
  return {Matrix(n_times, 0), Matrix(0, 0), Matrix(n_owned_rows, 0), n_chaos};
}

TensorTrain TensorTrain::product(const Vector &in_time, const LowRankMatrix &matrix) {
  return {in_time, matrix.right, matrix.left, matrix.n_columns()};
}

TensorTrain TensorTrain::deterministic(const LowRankMatrix &matrix, int n_chaos) {
  return {matrix.right, Matrix::Identity(1L * matrix.rank() * n_chaos, matrix.rank()), matrix.left,
          n_chaos};
}

TensorTrain TensorTrain::in_time_basis(const Matrix &basis, const Matrix &change) const {
  const Matrix wide = change * wide_chaos();
  return {basis, wide.reshaped(change.rows() * n_chaos, space.cols()), space, n_chaos};
}

LowRankMatrix TensorTrain::at(int i) const {
  const Matrix row = time.row(i) * wide_chaos();
  return {space, row.reshaped(n_chaos, space.cols())};
}

void TensorTrain::add(double factor, const TensorTrain &other) {
  const auto [r1, r2] = ranks();
  const auto [s1, s2] = other.ranks();
  Matrix wide = Matrix::Zero(r1 + s1, 1L * n_chaos * (r2 + s2));
  wide.topLeftCorner(r1, 1L * n_chaos * r2) = wide_chaos();
  wide.bottomRightCorner(s1, 1L * n_chaos * s2) = factor * other.wide_chaos();
  wide.resize(1L * (r1 + s1) * n_chaos, r2 + s2); // which keeps the entries, as their number stays
  chaos = std::move(wide);
  time.conservativeResize(Eigen::NoChange, r1 + s1);
  time.rightCols(s1) = other.time.leftCols(s1);
  space.conservativeResize(Eigen::NoChange, r2 + s2);
  space.rightCols(s2) = other.space.leftCols(s2);
}

double inner_product(const Communicator &communicator, const TensorTrain &a, const TensorTrain &b) {
  const ScopedTimer timer("factor products");
  const Matrix wide = (a.time.transpose() * b.time) * b.wide_chaos();
  const Eigen::Map<const Matrix> tall(wide.data(), a.chaos.rows(), b.space.cols());
  return (a.chaos.transpose() * tall)
      .cwiseProduct(inner_products(communicator, a.space, b.space))
      .sum();
}

// With an orthonormal time core, the other two are a low-rank matrix of the same norm.
TensorTrain truncated(const Communicator &communicator, const TensorTrain &x,
                      const Truncation &rule, const LinearMap &measure, double *norm) {
  const ScopedTimer timer("truncation");
  const Truncation half{rule.max_rank, rule.relative * M_SQRT1_2, rule.absolute * M_SQRT1_2};
  const ThinQR in_time = thin_qr(x.time);
  TensorTrain result = x.in_time_basis(in_time.q, in_time.r);
  TruncatedSVD in_space = truncated_svd(
      communicator, {std::move(result.space), std::move(result.chaos)}, half, measure);
  if (norm != nullptr)
    *norm = in_space.sigma.norm();
  result.space = std::move(in_space.matrix.left);
  result.chaos = std::move(in_space.matrix.right);

  const Matrix weighed = result.chaos * in_space.sigma.head(result.space.cols()).asDiagonal();
  const Eigen::Map<const Matrix> wide(weighed.data(), result.time.cols(),
                                      x.n_chaos * result.space.cols());
  const ThinSVD svd = thin_svd(triangular_factor(Communicator(MPI_COMM_SELF), wide.transpose()));
  const Matrix kept = svd.v.leftCols(kept_rank(svd.sigma, half, 1e-15 * svd.sigma.norm()));
  return result.in_time_basis(result.time * kept, kept.transpose());
}

} // namespace lrfsi
