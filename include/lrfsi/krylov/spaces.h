#pragma once

#include <lrfsi/lowrank/low_rank_matrix.h>

#include <algorithm>
#include <cmath>

// Every solver is written once, over a "space" that says how to compute with its elements. On
// BlockSpace it is the classical method; on LowRankSpace it is the truncated one.

namespace lrfsi {

/// Plain vectors, or blocks with the Frobenius product, in the norm |diag(weights) x|.
struct BlockSpace {
  using Element = Matrix;

  Communicator communicator;
  Vector weights; ///< empty: ones

  double dot(const Matrix &a, const Matrix &b) const {
    const auto products = a.cwiseProduct(b);
    return communicator.sum(
        weights.size() == 0 ? products.sum() : (weights.cwiseAbs2().asDiagonal() * products).sum());
  }
  static void axpy(Matrix &y, double factor, const Matrix &x) { y += factor * x; }
  static void scale(Matrix &x, double factor) { x *= factor; }
  static void truncate(Matrix & /*x*/) {}
  static void truncate_direction(Matrix & /*x*/) {}
};

/// Low-rank matrices in the Frobenius norm of diag(weights) X.
struct LowRankSpace {
  using Element = LowRankMatrix;

  Communicator communicator;
  Vector weights;        ///< empty: ones
  Truncation truncation; ///< of iterates

  /// Of residuals and search directions. It can be far coarser: a restart makes good what it loses.
  Truncation direction_truncation;

  double dot(const LowRankMatrix &a, const LowRankMatrix &b) const {
    return inner_product(communicator, a, b, weights);
  }
  static void axpy(LowRankMatrix &y, double factor, const LowRankMatrix &x) { y.add(factor, x); }
  static void scale(LowRankMatrix &x, double factor) { x.scale(factor); }
  void truncate(LowRankMatrix &x) const { x = truncated(communicator, x, truncation, weights); }
  void truncate_direction(LowRankMatrix &x) const {
    x = truncated(communicator, x, direction_truncation, weights);
  }
};

/// Accurate for a low-rank x only once it is truncated, since before that its terms may cancel.
template <class Space>
double norm(const Space &space, const typename Space::Element &x) {
  return std::sqrt(std::max(space.dot(x, x), 0.));
}

} // namespace lrfsi
