#include "sweep/newton.h"

#include "sweep/chord.h"

#include <lrfsi/base/errors.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace lrfsi {
namespace {

struct Effort {
  int max_steps;
  double least_damping;
};
constexpr Effort at_full_load{25, 1. / 16};
constexpr Effort at_load_step{8, 1. / 2};

// Damped Newton on g(x) - (1 - t) g(0) = 0 with the Dirichlet values t x_D. The state zero solves
// this for the load t = 0, and t = 1 is the sample itself.
class DampedNewton {
public:
  DampedNewton(const Equations &equations, FactorizedJacobian &jacobian, const Batch &sample)
      : equations_(equations), jacobian_(jacobian), sample_(sample) {}

  /// Whether the last failure was one that a smaller load cannot cure.
  bool is_hopeless() const { return hopeless_; }

  SingleSolution solve(Matrix start, double load, double tolerance, const Effort &effort) {
    set_load(load);
    equations_.impose_dirichlet_values(start, load * sample_.dirichlet_weights);
    Iterate current = iterate_at(start);
    std::string failure;
    try {
      failure = converge(current, tolerance, effort);
    } catch (const SingularMatrix &error) {
      failure = error.what();
    }
    return {current.state, current.norm, failure};
  }

private:
  struct Iterate {
    Vector state;
    Vector residual;
    double norm;
    bool admissible;
  };

  void set_load(double load) {
    withheld_load_ = Vector::Zero(equations_.n_owned());
    if (load < 1)
      withheld_load_ =
          (1 - load) * equations_.evaluate(withheld_load_, sample_.coefficients).residuals;
  }

  Iterate iterate_at(const Vector &state) const {
    Evaluation evaluation = equations_.evaluate(state, sample_.coefficients);
    evaluation.residuals -= withheld_load_;
    return {state, evaluation.residuals,
            equations_.relative_norms(evaluation.residuals, sample_)[0],
            evaluation.is_admissible(0)};
  }

  double length(const Vector &x) const {
    return column_norms(equations_.communicator(), x, jacobian_.weights())[0];
  }

  std::string converge(Iterate &current, double tolerance, const Effort &effort) {
    if (!current.admissible)
      return equations_.problem().describe_defect(current.state);
    if (!std::isfinite(current.norm))
      return "the residual is not finite";
    std::optional<Vector> defective;
    for (int step = 0; current.norm > tolerance; ++step) {
      const double norm_before = current.norm;
      if (step < effort.max_steps && take_step(current, tolerance, effort, defective)) {
        hopeless_ = at_rounding_level_ && current.norm > std::max(tolerance, norm_before / 2);
        if (!hopeless_)
          continue;
        return fmt::format("rounding errors keep the residual at {:.1e}", current.norm);
      }
      return defective ? equations_.problem().describe_defect(*defective)
                       : "Newton's method does not converge";
    }
    return {};
  }

  // A step counts if it shrinks the residual or the next correction (Deuflhard's test). The
  // residual alone would reject good steps: bending a slender solid first stretches it.
  bool take_step(Iterate &current, double tolerance, const Effort &effort,
                 std::optional<Vector> &defective) {
    const SparseMatrix matrix = equations_.jacobian(current.state, sample_.coefficients);
    jacobian_.factorize(matrix);
    // Accurate enough to finish, should the problem be linear.
    const Vector correction = jacobian_.solve(
        matrix, current.residual, std::clamp(tolerance / current.norm / 100, 1e-11, 1e-4));
    const double full_length = length(correction);
    if (!std::isfinite(full_length))
      throw SingularMatrix("the Newton correction is not finite");
    at_rounding_level_ = full_length <= 1e-10 * length(current.state);
    for (int halvings = 0; std::ldexp(1., -halvings) >= effort.least_damping; ++halvings) {
      const double damping = std::ldexp(1., -halvings);
      Iterate trial = iterate_at(current.state - damping * correction);
      if (!trial.admissible) {
        defective = trial.state;
      } else if (std::isfinite(trial.norm) &&
                 (trial.norm <= (1 - damping / 4) * current.norm || at_rounding_level_ ||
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
  Vector withheld_load_;
  bool at_rounding_level_ = false;
  bool hopeless_ = false;
};

// Returns the attempt at the full load, or else only why none was reached.
SingleSolution continue_in_load(DampedNewton &newton, int n_owned, double tolerance) {
  constexpr double least_increment = 1. / 128;
  constexpr double tolerance_on_the_way = 1e-5;
  Vector state = Vector::Zero(n_owned);
  Vector slope = Vector::Zero(n_owned);
  double load = 0;
  double increment = 1. / 4;
  bool grow = true;
  while (true) {
    const double next = std::min(load + increment, 1.);
    SingleSolution attempt = newton.solve(
        state + (next - load) * slope, next,
        next < 1 ? std::max(tolerance, next * tolerance_on_the_way) : tolerance, at_load_step);
    if (next == 1 && (attempt.converged() || newton.is_hopeless()))
      return attempt;
    if (attempt.converged()) {
      slope = (attempt.state - state) / (next - load);
      state = attempt.state;
      load = next;
      increment *= grow ? 2 : 1;
    } else {
      increment = (next - load) / 2;
    }
    grow = attempt.converged();
    if (increment < least_increment) {
      const std::string when = load > 0 ? fmt::format(" past {:.0f}% of the load", 100 * load) : "";
      return {{}, NAN, attempt.failure + when};
    }
  }
}

} // namespace

SingleSolution solve_by_newton(const Equations &equations, FactorizedJacobian &jacobian,
                               const Batch &sample, double tolerance, const Vector &start) {
  DampedNewton newton(equations, jacobian, sample);
  SingleSolution direct = newton.solve(start, 1, tolerance, at_full_load);
  if (direct.converged() || newton.is_hopeless())
    return direct;
  SingleSolution gradual = continue_in_load(newton, equations.n_owned(), tolerance);
  if (!std::isnan(gradual.residual))
    return gradual;
  direct.failure = gradual.failure;
  return direct;
}

SingleSolution solve_with_reuse(const Equations &equations, FactorizedJacobian &jacobian,
                                const Batch &sample, double tolerance, const Vector &start) {
  Matrix state = start;
  if (jacobian.is_ready()) {
    const double residual = chord_iteration(equations, jacobian, sample, tolerance, state)[0];
    if (residual <= tolerance)
      return {state, residual, {}};
  }
  return solve_by_newton(equations, jacobian, sample, tolerance, state);
}

} // namespace lrfsi
