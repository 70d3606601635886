#pragma once

#include "brinkman/stokes_solvers.h"
#include "lowrank/amen.h"

namespace lrfsi {

/// The terms of the state operator K, in their order.
enum StateTerm { mean_term, rate_term, random_term };

/// What the preconditioners need of the state operator K on one core, and of Z = K + eta M.
class StateInverse {
public:
  virtual ~StateInverse() = default;

  /// K^-T b
  virtual Matrix solve_adjoint(const Matrix &b) const = 0;

  /// Z^-1 b, or Z^-T b
  virtual Matrix solve_shifted(const Matrix &b, bool is_transposed) const = 0;

  /// (Z - K) x
  virtual Matrix shift(const Matrix &x) const = 0;
};

/// `local` has -row_weight K as its block (1, 0). `rate` is 1 / tau, or zero if it is stationary.
/// These two are exact. They need a basis in space without pressures.
std::unique_ptr<StateInverse> make_time_inverse(const LocalSystem &local, double row_weight,
                                                double rate, double eta);
std::unique_ptr<StateInverse> make_chaos_inverse(const LocalSystem &local, double row_weight,
                                                 double eta);

/// This one leaves out the random viscosity, and takes the time derivative for its size.
std::unique_ptr<StateInverse> make_space_inverse(const LocalSystem &local, double row_weight,
                                                 double eta, StokesSolvers &solvers);

} // namespace lrfsi
