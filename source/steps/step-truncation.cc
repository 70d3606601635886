// How far truncation moves GMREST and ChebyshevT from their classical forms, beside the error
// bounds.

#include <lrfsi/base/log.h>
#include <lrfsi/fsi/problem.h>
#include <lrfsi/io/output_folder.h>
#include <lrfsi/io/step.h>
#include <lrfsi/sweep/truncation_study.h>

#include <fmt/core.h>

#include <ostream>

int main(int argc, char **argv) {
  using namespace lrfsi;

  FsiSettings settings;
  double accuracy = 1e-12;
  int n_iterations = 10;
  ParameterTable keys;
  declare_keys(keys, settings);
  keys.add("Truncation/Accuracy", accuracy, Bounds::positive(),
           "The Frobenius norm of each simulated truncation's error.");
  keys.add("Truncation/Iterations", n_iterations, {1, 30}, "Of each solver.");

  const StepDescription step{
      "step-truncation",
      "Compares the errors of truncated solvers with their bounds, on a linear sweep."};
  return run_step(step, keys, argc, argv, [&](const StepOptions &options) {
    complete(settings, keys);
    if (!settings.model.is_linear() || settings.time.end > 0)
      throw SettingError("Model/Fluid",
                         "the study needs a stationary, linear model; set Fluid = stokes, Solid = "
                         "linear and Domain = fixed");
    const FsiProblem problem(settings);
    require_fit_for_study(problem, settings.parameters.samples);
    problem.describe();
    if (options.check_only)
      return exit_converged;
    const OutputFolder folder(Communicator(), options.output_folder);

    const std::vector<TruncationRecord> records =
        study_truncation(problem, settings.parameters.samples, accuracy, n_iterations);

    std::string table = "solver,iteration,error,bound,strict_bound,residual,truncated_residual\n";
    log_line(fmt::format("\n{:<18}{:>10}{:>10}{:>10}{:>10}", "solver", "iteration", "error",
                         "bound", "residual"));
    for (const TruncationRecord &r : records) {
      table += fmt::format("{},{},{},{},{},{},{}\n", r.solver, r.iteration, r.error, r.bound,
                           r.strict_bound, r.residual, r.truncated_residual);
      log_line(fmt::format("{:<18}{:>10}{:>10.1e}{:>10.1e}{:>10.1e}", r.solver, r.iteration,
                           r.error, r.bound, r.truncated_residual));
    }
    folder.write("parameters.prm", [&](std::ostream &out) { out << keys.to_text(false); });
    folder.write("bounds.csv", [&](std::ostream &out) { out << table; });
    log_line("\nTable      " + (folder.path() / "bounds.csv").string());
    return exit_converged;
  });
}
