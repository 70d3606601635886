#pragma once

#include "stochastic/diffusion.h"

namespace lrfsi {

/// The random solution at one time.
struct ForwardStep {
  int index;

  /// A column for each chaos polynomial. From sampling: the mean, and then columns whose squares
  /// add up to the variance in the same way.
  LowRankMatrix solution;

  ResidualReport report;
};

/// Called after each step. A step that has not converged is the last.
using OnForwardStep = std::function<void(const ForwardStep &)>;

/// Stochastic Galerkin, by preconditioned CG in low rank or in full. Each step starts from zero,
/// or else from the last solution.
void solve_galerkin(const RandomDiffusion &problem, const ResidualControl &control,
                    bool starts_from_zero, const OnForwardStep &on_step);

/// Collocation or Monte Carlo, as a sweep.
void solve_by_sampling(const RandomDiffusion &problem, const OnForwardStep &on_step);

// Code that serves both formats of a matrix needs these.

template <class Format>
Format in_format(const LowRankMatrix &x) {
  if constexpr (std::is_same_v<Format, Matrix>)
    return x.columns(0, x.n_columns());
  else
    return x;
}

inline LowRankMatrix as_factors(LowRankMatrix x) {
  return x;
}
inline LowRankMatrix as_factors(Matrix x) {
  const Eigen::Index n = x.cols();
  return {std::move(x), Matrix::Identity(n, n)};
}

} // namespace lrfsi
