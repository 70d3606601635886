#pragma once

#include "fsi/discretization.h"
#include "linalg/staged_solver.h"
#include "nonlinear/precise_newton.h"

#include <lrfsi/fsi/problem.h>

namespace lrfsi {

/// One side of the Dirichlet-Neumann split of an FsiProblem: the fluid with its mesh, given the
/// interface's displacement, or the solid, given the fluid's momentum residual there. It has the
/// monolithic rows and unknowns of its own nodes, so the two agree exactly with the monolithic
/// solution once their data do. The rest of its state has only the prescribed values.
class FsiSide final : private PreciseNewton {
public:
  /// `medium` is the fluid or the solid. Throws InputError if the problem cannot be split.
  FsiSide(const FsiProblem &problem, Media medium, const Vector &parameters);

  int n_interface_rows() const { return static_cast<int>(interface_.size()); }

  /// In time, the monolithic state at t = 0.
  void start_from(const Vector &state) { state_ = old_state_ = state; }

  /// A stationary problem has one step, of size zero.
  void begin_step(const TimeStep &step);

  /// From this side's data to that of the other. Throws RunError.
  Vector respond_to(const Vector &data);

  void end_step() { old_state_ = state_; }

  /// The last solution.
  const Vector &state() const { return state_; }

  /// The owned rows of the nodes of this side.
  const std::vector<int> &own_rows() const { return own_rows_; }
  const std::vector<int> &interface_rows() const { return interface_; }

  /// Drag and lift, if this is the fluid.
  const Vector &force() const { return force_; }

private:
  Vector residual(const Vector &x) override;
  Vector factorize_at(const Vector &x) override;
  Vector apply_inverse(const Vector &residual) const override;

  std::vector<int> sort_rows();
  void require_splittable() const;
  OldStates old() const;
  Evaluation evaluate(const Vector &x) const;

  const FsiProblem &problem_;
  const Discretization &parts_;
  Media medium_;
  Vector parameters_;
  Vector coefficients_;

  std::vector<int> own_rows_;
  std::vector<int> interface_;
  std::vector<int> given_rows_; ///< they say x = given_, so Newton's method carries a change inward
  StagedSolver lu_;

  TimeStep step_{};
  Vector given_;
  Vector load_;
  Vector state_;
  Vector old_state_;
  Vector force_;
};

} // namespace lrfsi
