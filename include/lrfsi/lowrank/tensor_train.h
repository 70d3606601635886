#pragma once

#include <lrfsi/lowrank/low_rank_matrix.h>

#include <array>

namespace lrfsi {

/// x(i, j, k) = sum_ab time(i, a) chaos(a + r_1 j, b) space(k, b), with the ranks r_1 and r_2.
/// `space` is a block, spread over the ranks; the other two cores are on every rank.
struct TensorTrain {
  Matrix time;
  Matrix chaos;
  Matrix space;
  int n_chaos = 0; ///< the range of j

  static TensorTrain zero(Eigen::Index n_times, int n_chaos, Eigen::Index n_owned_rows);

  /// A matrix in space and chaos, times a function of time.
  static TensorTrain product(const Vector &in_time, const LowRankMatrix &matrix);

  /// A matrix in space and time, times the first chaos polynomial.
  static TensorTrain deterministic(const LowRankMatrix &matrix, int n_chaos);

  std::array<int, 2> ranks() const {
    return {static_cast<int>(time.cols()), static_cast<int>(space.cols())};
  }

  /// The middle core as a matrix with the row a and the column j + n_chaos b.
  Eigen::Map<const Matrix> wide_chaos() const {
    return {chaos.data(), time.cols(), n_chaos * space.cols()};
  }

  /// The same tensor in another basis of time: `change` takes the old coordinates to the new.
  TensorTrain in_time_basis(const Matrix &basis, const Matrix &change) const;

  /// The matrix in space and chaos at one time.
  LowRankMatrix at(int i) const { return {space, chaos_at(i)}; }
  Matrix chaos_at(int i) const; ///< its right factor

  /// Add factor * other. The ranks add up.
  void add(double factor, const TensorTrain &other);
  void scale(double factor) { chaos *= factor; }
};

double inner_product(const Communicator &communicator, const TensorTrain &a, const TensorTrain &b);

/// TT rounding (Oseledets, 2011) in the norm that `measure` gives to the space core. The result has
/// an orthonormal time core. `norm`, if given, receives that of x, free of cancellation.
TensorTrain truncated(const Communicator &communicator, const TensorTrain &x,
                      const Truncation &rule, const LinearMap &measure = {},
                      double *norm = nullptr);

} // namespace lrfsi
