#pragma once

#include "brinkman/brinkman_system.h"
#include "brinkman/state_inverses.h"

namespace lrfsi {

/// FGMRES for what AMEn leaves of a BrinkmanSystem on one core.
class BrinkmanLocalSolver {
public:
  BrinkmanLocalSolver(const BrinkmanProblem &problem, const BrinkmanSystem &system,
                      StokesSolvers &solvers);

  void operator()(const LocalSystem &local, Matrix &x, double accuracy);

  /// On the core in space, so far. There are at most as many as the settings allow.
  int iterations() const { return iterations_; }

private:
  Matrix block_triangular(const LocalSystem &local, const StateInverse &inverse,
                          const Matrix &r) const;
  Matrix block_diagonal(const LocalSystem &local, const StateInverse &inverse,
                        const Matrix &r) const;

  const StochasticSettings &settings_;
  const BrinkmanSystem &system_;
  StokesSolvers &solvers_;
  LinearMap mass_inverse_;
  Vector pressure_masses_; ///< what stands in for the mass matrix in the rows of the pressure
  int iterations_ = 0;
};

} // namespace lrfsi
