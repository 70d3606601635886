#include "stochastic/diffusion_control.h"

#include "stochastic/forward.h"

#include <lrfsi/krylov/measured_spaces.h>
#include <lrfsi/krylov/minres.h>
#include <lrfsi/krylov/richardson.h>

namespace lrfsi {
namespace {

template <class Format>
Format from_train(const TensorTrain &x) {
  if constexpr (std::is_same_v<Format, TensorTrain>)
    return x;
  else
    return in_format<Format>(x.at(0));
}

template <class Format>
TensorTrain to_train(Format x) {
  if constexpr (std::is_same_v<Format, TensorTrain>)
    return x;
  else
    return TensorTrain::product(Vector::Ones(1), as_factors(std::move(x)));
}

template <class Format>
class MinresControl {
public:
  using Part = MeasuredSpace<Format>;
  using Space = ProductSpace<Part, 3>;
  using Triple = typename Space::Element;

  MinresControl(const RandomDiffusion &problem, const OptimalitySystem &system)
      : settings_(problem.settings),
        system_(system),
        communicator_(problem.space.communicator()),
        zero_(from_train<Format>(TensorTrain::zero(settings_.n_times(), problem.chaos.size(),
                                                   problem.space.rows().n_owned()))) {}

  ResidualReport solve(const TensorTrain &weighed_target, std::array<TensorTrain, 3> &solution) {
    const LinearSystem<Space> system{{{part(0), part(1), part(2)}},
                                     [this](const Triple &x) { return apply(x); },
                                     [this](const Triple &r) { return precondition(r); },
                                     {from_train<Format>(weighed_target), zero_, zero_}};
    Triple x{zero_, zero_, zero_};
    ResidualReport report = minres(system, x, settings_.control);
    for (int i = 0; i < 3; ++i)
      solution[i] = to_train(std::move(x[i]));
    return report;
  }

private:
  Part part(int i) const { return {communicator_, system_.measures[i]}; }

  Triple apply(const Triple &x) const {
    const auto &[y, u, f] = x;
    Triple image{system_.state[1](f), system_.source(f), system_.state[0](y)};
    Part::scale(image[0], -1);
    Part::axpy(image[0], 1, system_.state_mass(y));
    Part::axpy(image[1], settings_.beta, system_.weighed_mass(u));
    Part::scale(image[2], -1);
    Part::axpy(image[2], 1, system_.source(u));
    return image;
  }

  // An error here slows MINRES a little, but does not reach the solution.
  Format solve_matched(const Format &b, int transposed) const {
    constexpr double accuracy = 1e-5;
    const KroneckerOperator &mean_inverse = system_.mean_matched_inverse[transposed];
    const int n_steps =
        settings_.schur_solver == SchurSolver::richardson ? settings_.richardson_steps : 1;
    Part space{communicator_, system_.matched[0].terms()[0].space};
    space.set_errors(0, accuracy);
    Format x = richardson<Part>(
        {space, std::cref(system_.matched[transposed]), std::cref(mean_inverse), b}, n_steps);
    if (n_steps > 1 || mean_inverse.terms().size() > 1)
      space.truncate_direction(x);
    return x;
  }

  Triple precondition(const Triple &r) const {
    return {system_.state_mass_inverse(r[0]), system_.control_mass_inverse(r[1]),
            solve_matched(system_.state_mass(solve_matched(r[2], 0)), 1)};
  }

  const StochasticSettings &settings_;
  const OptimalitySystem &system_;
  Communicator communicator_;
  Format zero_;
};

StochasticSettings &checked(StochasticSettings &settings) {
  if (settings.method == StochasticMethod::full_rank && settings.steps > 0)
    throw SettingError("Solver/Method", "the control in time is solved in low rank only");
  return settings;
}

} // namespace

DiffusionControl::DiffusionControl(StochasticSettings &settings)
    : problem_(checked(settings), /*n_vectors=*/50) {
  if (!settings.target.empty())
    target_ = integrate_formula("Control/Target", settings.target, problem_.space, settings);
}

std::pair<TensorTrain, double> DiffusionControl::weighed_target(
    const OptimalitySystem &system) const {
  const int n_chaos = problem_.chaos.size();
  if (target_)
    return {TensorTrain::deterministic(
                {target_->loads.left, system.time_weights.asDiagonal() * target_->loads.right},
                n_chaos),
            system.time_weights.dot(target_->squares)};

  const StochasticSettings &settings = problem_.settings;
  const Communicator &communicator = problem_.space.communicator();
  const int n_times = settings.n_times();
  // The errors of the steps add up.
  const ResidualControl control{std::max(settings.control.tolerance / 4 / n_times,
                                         std::min(settings.control.tolerance, 1e-11)),
                                std::max(settings.control.max_iterations, 300)};
  TensorTrain target = TensorTrain::zero(n_times, n_chaos, problem_.space.rows().n_owned());
  solve_galerkin(problem_, control, false, [&](const ForwardStep &step) {
    if (!step.report.converged())
      throw RunError("the target is the forward solution, but " + describe_failure(step.report));
    target.add(1, TensorTrain::product(Vector::Unit(n_times, step.index), step.solution));
    target = truncated(communicator, target, {0, control.tolerance / 4}, system.measures[0]);
  });
  TensorTrain weighed = system.weighed_mass(target);
  const double square = inner_product(communicator, target, weighed);
  return {std::move(weighed), square};
}

ControlResult DiffusionControl::solve() const {
  const ScopedTimer timer("vector updates");
  const StochasticSettings &settings = problem_.settings;
  const OptimalitySystem system(problem_);
  const auto [target, target_square] = weighed_target(system);
  std::array<TensorTrain, 3> x;
  ControlResult result;
  if (settings.steps > 0)
    result.report = MinresControl<TensorTrain>(problem_, system).solve(target, x);
  else if (settings.method == StochasticMethod::full_rank)
    result.report = MinresControl<Matrix>(problem_, system).solve(target, x);
  else
    result.report = MinresControl<LowRankMatrix>(problem_, system).solve(target, x);

  const auto dot = [&](const TensorTrain &a, const TensorTrain &b) {
    return inner_product(problem_.space.communicator(), a, b);
  };
  const auto &[y, u, f] = x;
  result.tracking =
      std::max(dot(y, system.weighed_mass(y)) - 2 * dot(y, target) + target_square, 0.);
  result.variance = std::max(dot(y, system.variance_mass(y)), 0.);
  result.effort = std::max(dot(u, system.weighed_mass(u)), 0.);
  for (const TensorTrain &part : x)
    for (int side = settings.steps > 0 ? 0 : 1; side < 2; ++side)
      result.ranks.push_back(part.ranks()[side]);
  result.fields = {nodal_field("state", y, problem_.space),
                   nodal_field("control", u, problem_.space),
                   nodal_field("adjoint", f, problem_.space)};
  return result;
}

} // namespace lrfsi
