#pragma once

#include "brinkman/brinkman_problem.h"
#include "brinkman/stokes_solvers.h"
#include "lowrank/amen.h"

namespace lrfsi {

/// The optimality system of a BrinkmanProblem, for all times at once. Its gradient row gives the
/// control u = -W^-1 M f / beta, where W is the mass matrix M with the weights of time. That leaves
///   [ W_alpha      -K^T        ] [y]   [W target]
///   [   -K    -M W^-1 M / beta ] [f] = [   -g   ]
/// for the state y and the adjoint f, each a velocity and a pressure. The unknown here is y less
/// the stationary flow, which is free of divergence and zero on the boundary. Each row is divided
/// by the norm of its right-hand side above, since those differ by orders of magnitude.
struct BrinkmanSystem {
  /// Throws RunError if the stationary flow cannot be found.
  BrinkmanSystem(const BrinkmanProblem &problem, StokesSolvers &solvers);

  Vector time_weights;
  double rate; ///< 1 / tau, or zero if the problem is stationary
  SharedMatrix mass;
  Vector stationary_flow;
  Vector nodal_stationary_velocity; ///< on every rank, boundary values and all

  TensorTrain weighed_target; ///< W (target - stationary flow)
  double target_square;       ///< |target|^2
  double offset_square;       ///< |target - stationary flow|^2

  Eigen::Vector2d norms;       ///< of the right-hand sides
  Eigen::Vector2d row_weights; ///< about their inverses
  TrainSystem scaled;

private:
  void find_target(const BrinkmanProblem &problem);
  void make_blocks(const BrinkmanProblem &problem, const SharedMatrix &stokes,
                   const SharedMatrix &random_flow);
};

} // namespace lrfsi
