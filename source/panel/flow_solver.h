#pragma once

#include "linalg/staged_solver.h"
#include "nonlinear/precise_newton.h"
#include "panel/channel_flow.h"

namespace lrfsi {

/// Solves for the flow U_i at the s stages of an implicit time step,
///
///   sum_j D_ij (contents(U_j) - old contents) + outflows(U_i) = 0,
///
/// where the s x s matrix D takes changes to time derivatives (radau.h). One stage with D = 0 is
/// the steady flow. The iteration is that of nonlinear/precise_newton.h. Its Jacobian comes from
/// finite differences at the middle stage, and serves all stages. Every rank solves the whole flow.
class FlowSolver final : private PreciseNewton {
public:
  FlowSolver(const ChannelFlow &flow, const Matrix &derivative);

  /// Returns the U_i as columns, from the guess `start`. `floors` has the floor's motion at each
  /// stage. Throws RunError.
  Matrix solve_stages(const Vector &old_contents, std::vector<FloorMotion> floors,
                      const Matrix &start);

private:
  Vector residual(const Vector &x) override;
  Vector factorize_at(const Vector &x) override;
  Vector apply_inverse(const Vector &residual) const override;

  int n_stages() const { return static_cast<int>(derivative_.rows()); }

  const ChannelFlow &flow_;
  Matrix derivative_;

  // D = T B T^-1, where B has blocks of one or two rows. With one Jacobian for all stages, the
  // blocks can then be factorized one by one.
  Matrix transform_;
  Matrix inverse_transform_;
  Matrix blocks_;
  StagedSolver lu_;

  Vector old_contents_;
  std::vector<FloorMotion> floors_;
};

/// The steady flow over a floor at rest. Throws RunError.
Vector steady_flow(const ChannelFlow &flow, const FloorMotion &floor);

} // namespace lrfsi
