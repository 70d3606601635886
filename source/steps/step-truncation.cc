// How far truncation moves GMREST and ChebyshevT from their classical forms, beside the error
// bounds.

#include "fsi/checks/memory_estimate.h"
#include "fsi/setup/defaults.h"
#include "fsi/setup/parameters.h"
#include "fsi/setup/sections.h"
#include "output/result_files.h"
#include "sweep/published/truncation_study.h"

#include <lrfsi/base/log.h>
#include <lrfsi/fsi/problem.h>
#include <lrfsi/io/step.h>

#include <fmt/core.h>

#include <ostream>

namespace lrfsi {
namespace {

void require_small(double n_unknowns, double n_samples, const FsiSettings &settings) {
  if (n_unknowns * std::max(n_unknowns, n_samples) > most_entries_in_study)
    throw SettingError(
        n_unknowns > n_samples ? "Geometry/Refinements" : key_of_most_samples(settings.parameters),
        fmt::format(
            "the study keeps full matrices, of at most {} entries; use fewer unknowns or samples",
            most_entries_in_study));
}

} // namespace
} // namespace lrfsi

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
    const long n_samples = complete_all_but_samples(settings, keys);
    restrict_to_plain_solves(settings, step.name);
    if (!settings.model.is_linear() || settings.time.end > 0)
      throw SettingError("Model/Fluid",
                         "the study needs a stationary, linear model; set Fluid = stokes, Solid = "
                         "linear and Domain = fixed");
    for (const auto &[key, formula] : reshape_formulas(settings))
      throw SettingError(key,
                         "the study needs equations that are affine in the parameters; use "
                         "step-fsi with Method = adaptive");
    const Domain domain = read_domain(settings);
    require_small(2 * domain.mesh.dim * fewest_nodes(domain, settings),
                  static_cast<double>(n_samples), settings);
    complete_samples(settings, keys);
    const FsiProblem problem(settings);
    require_small(problem.rows().n_rows(), static_cast<double>(settings.parameters.samples.cols()),
                  settings);
    problem.describe();
    if (options.check_only)
      return exit_converged;
    ResultFiles files(Communicator(), options.output_folder, R"(bounds\.csv)");
    files.begin_without_checkpoint(options.resume);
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
    files.write_text("parameters.prm", keys.to_text(false));
    files.write_text("bounds.csv", table);
    files.publish({{"program", step.name}, {"case", options.case_name}, {"converged", true}},
                  /*with_report=*/false,
                  [&] { log_line("\nTable      " + (files.path() / "bounds.csv").string()); });
    return exit_converged;
  });
}
