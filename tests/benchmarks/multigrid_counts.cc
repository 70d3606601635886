// Solves the first sample of a stationary case by multigrid. With the Jacobian there, it then
// prints the iterations that GMRES takes for six digits, and the V-cycles in each.

#include "sweep/solvers/newton.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/runtime.h>
#include <lrfsi/fsi/problem.h>
#include <lrfsi/krylov/gmres.h>

#include <fmt/core.h>

namespace lrfsi {
namespace {

void count_iterations(const std::filesystem::path &file) {
  FsiSettings settings;
  ParameterTable keys;
  declare_keys(keys, settings);
  read_parameter_file(file, keys);
  settings.linear_solver = LinearSolver::multigrid;
  complete(settings, keys);
  const FsiProblem problem(settings);
  const Equations equations(problem);
  const Batch sample = equations.prepare(settings.parameters.samples.col(0));
  const Vector rest = equations.rest_states(sample.dirichlet_weights);
  FactorizedJacobian preconditioner(problem);
  const SingleSolution solution = solve_with_reuse(equations, preconditioner, sample, 1e-3, rest);
  if (!solution.converged())
    throw RunError(solution.failure);
  const SampleJacobian jacobian(equations, solution.state, sample);
  preconditioner.factorize(jacobian);
  if (!preconditioner.uses_multigrid())
    throw RunError("the direct solver has taken over");

  const LinearSystem<BlockSpace> system{
      {equations.communicator(), preconditioner.weights()},
      [&](const Matrix &x) { return jacobian.times(x, preconditioner.weights()); },
      [&](const Matrix &r) { return preconditioner.precondition(r); },
      equations.evaluate(rest, sample).residuals};
  SolverControl control;
  control.reduction = 1e-6;
  control.max_iterations = 100;
  Matrix step = Matrix::Zero(rest.size(), 1);
  const SolverReport report = gmres(system, step, control);
  if (report.residual > control.reduction * report.initial_residual)
    throw RunError("GMRES does not converge");
  fmt::print("{} {}\n", report.iterations, preconditioner.solver().most_cycles());
}

} // namespace
} // namespace lrfsi

int main(int argc, char **argv) {
  const lrfsi::Runtime runtime;
  try {
    lrfsi::count_iterations(argc > 1 ? argv[1] : "");
  } catch (const std::exception &error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
