#pragma once

#include <Eigen/LU>

#include <cmath>

namespace lrfsi {

/// The discontinuous Galerkin method of degree two in time. With the Radau rule for its integrals
/// it is collocation at three stages, the last of which is the end of the step (Radau IIA).
struct RadauStep {
  static constexpr int n_stages = 3;

  explicit RadauStep(double size) : size(size) {
    const double root = std::sqrt(6.);
    times = size * Eigen::Vector3d((4 - root) / 10, (4 + root) / 10, 1);
    weights << (16 - root) / 36, (16 + root) / 36, 1. / 9;
    Eigen::Matrix3d powers; // of t, t^2 and t^3 at the stages
    Eigen::Matrix3d slopes;
    for (int k = 0; k < n_stages; ++k) {
      powers.col(k) = (times / size).array().pow(k + 1);
      slopes.col(k) = (k + 1) / size * (times / size).array().pow(k);
    }
    derivative = slopes * powers.inverse();
  }

  double size;
  Eigen::Vector3d times;   ///< since the start of the step
  Eigen::Vector3d weights; ///< they add up to one

  /// From the changes since the start of the step to the time derivatives, both at the stages.
  Eigen::Matrix3d derivative;
};

} // namespace lrfsi
