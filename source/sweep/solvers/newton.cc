#include "sweep/solvers/newton.h"

#include "base/assertion.h"
#include "sweep/solvers/chord.h"

#include <lrfsi/base/errors.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace lrfsi {
namespace {

// How hard one attempt tries. Its first `unconditional_steps` are taken without a test of descent.
struct Effort {
  int max_steps;
  double least_damping;
  int unconditional_steps;
};
constexpr Effort from_afar{25, 1. / 16, 0};

// In a slender, nearly incompressible solid the first steps fail every test of descent, although
// the iteration then converges.
constexpr Effort from_nearby{12, 1. / 2, 2};

// Damped Newton on g(x) - (1 - t) g(0) = 0 with the Dirichlet values t x_D, for one load t.
class DampedNewton {
public:
  DampedNewton(const Equations &equations, FactorizedJacobian &jacobian, const Batch &sample,
               bool reuse)
      : equations_(equations), jacobian_(jacobian), sample_(sample), reuse_(reuse) {}

  bool is_step_in_time() const { return equations_.previous_step() != nullptr; }

  SingleSolution solve(Matrix start, double load, double tolerance, const Effort &effort) {
    LRFSI_ASSERT(sample_.size() == 1 && 0 < load && load <= 1);
    set_load(load);
    has_stalled_ = false;
    may_continue_ = !is_step_in_time() && (&effort == &from_afar || load < 1);
    if (equations_.problem().moves_boundary())
      follow_boundary(start);
    equations_.impose_dirichlet_values(start, load * sample_.dirichlet_weights);
    Iterate current = iterate_at(start);
    std::string failure;
    try {
      failure = converge(current, tolerance, effort);
    } catch (const SingularMatrix &error) {
      failure = error.what();
    }
    return {current.state, current.norm, failure, has_stalled_};
  }

private:
  struct Iterate {
    Vector state;
    Vector residual;
    double norm;
    bool admissible;
  };

  void set_load(double load) {
    load_ = load;
    withheld_load_ = Vector::Zero(equations_.n_owned());
    if (load < 1)
      withheld_load_ = (1 - load) * equations_.evaluate(withheld_load_, sample_).residuals;
  }

  // A boundary that is moved alone crushes the cells beside it. So solve J d = 0 with the change of
  // the Dirichlet values in d, which lets the inside follow.
  void follow_boundary(Matrix &state) {
    Matrix change = state;
    equations_.impose_dirichlet_values(change, load_ * sample_.dirichlet_weights);
    change -= state;
    if (!equations_.communicator().any(!change.isZero(0)))
      return;
    try {
      if (!reuse_ || !jacobian_.is_ready())
        jacobian_.factorize({equations_, state, sample_});
    } catch (const SingularMatrix &) {
      return; // the first Newton step reports it
    }
    const Matrix followed = state + jacobian_.precondition(change);
    if (equations_.evaluate(followed, sample_).is_admissible(0))
      state = followed;
  }

  Iterate iterate_at(const Vector &state) const {
    Evaluation evaluation = equations_.evaluate(state, sample_);
    evaluation.residuals -= withheld_load_;
    return {state, evaluation.residuals,
            equations_.relative_norms(evaluation.residuals, sample_)[0],
            evaluation.is_admissible(0)};
  }

  double length(const Vector &x) const {
    return column_norms(equations_.communicator(), x, jacobian_.weights())[0];
  }

  // Returns why the iteration failed, or an empty string if it met the tolerance.
  std::string converge(Iterate &current, double tolerance, const Effort &effort) {
    if (!current.admissible)
      return equations_.problem().describe_defect(current.state);
    if (!std::isfinite(current.norm))
      return "the residual is not finite";
    std::optional<Vector> defective;
    for (int step = 0; current.norm > tolerance; ++step) {
      if (reuse_ && load_ == 1 && jacobian_.is_ready() && !jacobian_.is_worn_out() &&
          finish_by_chord(current, tolerance))
        break;
      const double norm_before = current.norm;
      equations_.report_residual(current.norm);
      if (step < effort.max_steps && take_step(current, tolerance, effort.least_damping,
                                               step < effort.unconditional_steps, defective)) {
        has_stalled_ = at_rounding_level_ && current.norm > std::max(tolerance, norm_before / 2);
        if (!has_stalled_)
          continue;
        return rounding_failure(current.norm);
      }
      return defective ? equations_.problem().describe_defect(*defective)
                       : "Newton's method does not converge";
    }
    return {};
  }

  // Try chord steps with the last factorization. Returns whether they met the tolerance.
  bool finish_by_chord(Iterate &current, double tolerance) const {
    Matrix state = current.state;
    const ChordResult result =
        chord_iteration(equations_, jacobian_, sample_, {{tolerance}}, state);
    jacobian_.note_steps(result.steps[0]);
    const double reached = result.misfits[0];
    if (reached <= tolerance)
      current = {state, {}, reached, true};
    else if (reached < current.norm / 10) // a small gain in the residual may be none in the error
      current = iterate_at(state);
    return reached <= tolerance;
  }

  // Whether the correction is mere rounding error. In a slender solid that can be far above the
  // last bits of the state, so a larger correction counts too if the residual is at its rounding
  // level.
  bool is_at_rounding_level(const Iterate &current, double correction_length) const {
    const double state_length = length(current.state);
    return correction_length <= 1e-10 * state_length ||
           (correction_length <= 1e-5 * state_length &&
            current.norm <= rounding_levels(equations_, sample_, current.state)[0]);
  }

  // One damped step. Returns false if no damping is accepted. A test of the residual alone would
  // reject good steps, since a linearized bending of a slender solid also stretches it.
  bool take_step(Iterate &current, double tolerance, double least_damping, bool is_unconditional,
                 std::optional<Vector> &defective) {
    const SampleJacobian matrix(equations_, current.state, sample_);
    jacobian_.factorize(matrix, /*is_far_off=*/may_continue_ && current.norm > 0.1 * load_);
    // d = J^-1 g(x). With reuse a rough d will do, since chord steps follow. Without, it is
    // accurate enough to finish a linear problem in one step.
    const double reduction =
        reuse_ ? 1e-3 : std::clamp(tolerance / current.norm / 100, 1e-11, 1e-4);
    const Vector correction = jacobian_.solve(matrix, current.residual, reduction);
    const double full_length = length(correction);
    if (!std::isfinite(full_length))
      throw SingularMatrix("the Newton correction is not finite");
    at_rounding_level_ = is_at_rounding_level(current, full_length);
    // x <- x - lambda d, for the first of lambda = 1, 1/2, ... that is accepted.
    for (int halvings = 0; std::ldexp(1., -halvings) >= least_damping; ++halvings) {
      const double damping = std::ldexp(1., -halvings);
      Iterate trial = iterate_at(current.state - damping * correction);
      if (!trial.admissible) {
        defective = trial.state;
      } else if (std::isfinite(trial.norm) &&
                 (trial.norm <= (1 - damping / 4) * current.norm || at_rounding_level_ ||
                  is_unconditional ||
                  length(jacobian_.solve(matrix, trial.residual, 1e-2)) <=
                      (1 - damping / 4) * full_length)) {
        current = std::move(trial);
        return true;
      }
    }
    return false;
  }

  const Equations &equations_;
  FactorizedJacobian &jacobian_;
  const Batch &sample_;
  bool reuse_;
  double load_ = 1;
  Vector withheld_load_;
  bool at_rounding_level_ = false;
  bool has_stalled_ = false;
  bool may_continue_ = false; // with a smaller load, if this solve fails
};

// Raise the load from 0 to 1. Returns the solution at the full load, or else only the reason for
// the failure, with a residual that is not a number.
SingleSolution continue_in_load(DampedNewton &newton, int n_owned, double tolerance) {
  constexpr double least_load = 1e-4;
  constexpr double least_relative_increment = 1. / 32;
  constexpr double tolerance_on_the_way = 1e-5;
  Vector state = Vector::Zero(n_owned);
  Vector slope = Vector::Zero(n_owned);
  double load = 0;
  double increment = 1. / 4;
  bool grow = true;
  std::string failure;
  while (true) {
    // The start is the secant prediction x(t) + (t_next - t) dx/dt.
    const double next = std::min(load + increment, 1.);
    SingleSolution attempt = newton.solve(
        state + (next - load) * slope, next,
        next < 1 ? std::max(tolerance, next * tolerance_on_the_way) : tolerance, from_nearby);
    if (next == 1 && attempt.is_solution())
      return attempt;
    if (attempt.is_solution()) {
      slope = (attempt.state - state) / (next - load);
      state = attempt.state;
      load = next;
      increment *= grow ? 2 : 1;
    } else {
      failure = attempt.failure;
      increment = (next - load) / (load > 0 ? 2 : 4);
    }
    grow = attempt.is_solution();
    if (increment < std::max(least_load, least_relative_increment * load)) {
      const std::string when = load > 0 ? fmt::format(" past {:.3g}% of the load", 100 * load) : "";
      return {{}, NAN, failure + when};
    }
  }
}

// A step in time gets no continuation, since the caller does better to halve the step.
SingleSolution solve_or_continue(DampedNewton newton, double tolerance, const Vector &start) {
  SingleSolution at_full_load = newton.solve(start, 1, tolerance, from_afar);
  if (at_full_load.is_solution() || newton.is_step_in_time())
    return at_full_load;
  SingleSolution gradual = continue_in_load(newton, static_cast<int>(start.size()), tolerance);
  if (!std::isnan(gradual.residual))
    return gradual;
  at_full_load.failure = gradual.failure;
  return at_full_load;
}

} // namespace

std::string rounding_failure(double residual) {
  return fmt::format("rounding errors keep the residual at {:.1e}; set Tolerance well above that",
                     residual);
}

SingleSolution solve_from_nearby(const Equations &equations, FactorizedJacobian &jacobian,
                                 const Batch &sample, double tolerance, const Vector &start) {
  return DampedNewton(equations, jacobian, sample, true).solve(start, 1, tolerance, from_nearby);
}

SingleSolution solve_by_newton(const Equations &equations, FactorizedJacobian &jacobian,
                               const Batch &sample, double tolerance, const Vector &start) {
  return solve_or_continue({equations, jacobian, sample, false}, tolerance, start);
}

SingleSolution solve_with_reuse(const Equations &equations, FactorizedJacobian &jacobian,
                                const Batch &sample, double tolerance, const Vector &start) {
  return solve_or_continue({equations, jacobian, sample, true}, tolerance, start);
}

} // namespace lrfsi
