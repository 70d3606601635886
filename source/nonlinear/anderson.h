#pragma once

#include <lrfsi/linalg/dense.h>

// Anderson acceleration (Anderson, 1965) speeds up a fixed-point iteration x <- x + f(x). Let the
// columns of dF be the differences of the last few values of f, and those of dG the differences of
// x + f. A step is
//
//   gamma = argmin |W (f - dF gamma)|,   x <- (x + f) - dG gamma,
//
// with diagonal weights W. For a linear f this is closely related to GMRES. The small least-squares
// problem is solved by its normal equations, so the ranks exchange only a few inner products.

namespace lrfsi {

/// The history of one iteration. A step has two halves, `record` and `advance`, so that many
/// iterations can sum their inner products over the ranks in one reduction between the two.
class Anderson {
public:
  static constexpr int depth = 10;
  static constexpr int n_products = 2 * depth;

  using VectorView = Eigen::Ref<const Vector>;

  /// Take in the owned rows of x, f(x) and W. Returns this rank's part of the inner products that
  /// `advance` needs.
  Vector record(const VectorView &x, const VectorView &f, const Vector &weights);

  /// Set `x` to the next iterate, from the products summed over the ranks.
  void advance(const Vector &products, Eigen::Ref<Vector> x);

private:
  void start(const VectorView &x, const VectorView &f, const Vector &weights);
  int n_stored() const { return std::min(n_differences_, depth); }
  int newest() const { return (n_differences_ - 1) % depth; }

  Vector last_image_; // x + f

  // Reading the history takes most of a step's time, so it is in single precision. Its rounding
  // errors are a tiny part of each step, and do not limit the accuracy of the iterates. It counts
  // in units that keep it within the range of that precision.
  Eigen::VectorXf last_residual_; // W f
  Eigen::MatrixXf image_differences_;
  Eigen::MatrixXf residual_differences_;
  double image_unit_ = 1;
  double residual_unit_ = 1;

  Matrix gram_ = Matrix::Zero(depth, depth);
  int n_differences_ = -1;
};

} // namespace lrfsi
