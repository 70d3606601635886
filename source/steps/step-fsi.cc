// Monolithic fluid-structure interaction, for one sample or for thousands at once.

#include <lrfsi/fsi/results.h>

#include <ostream>

int main(int argc, char **argv) {
  using namespace lrfsi;

  FsiSettings settings;
  ParameterTable keys;
  declare_keys(keys, settings);

  const StepDescription step{
      "step-fsi", "Solves a fluid-structure problem for many materials and fluids at once."};
  return run_step(step, keys, argc, argv, [&](const StepOptions &options) {
    // Read and check all input before anything is written.
    complete(settings, keys);
    const SampleSet &samples = settings.parameters.samples;
    const FsiProblem problem(settings);
    problem.describe();
    if (options.check_only)
      return exit_converged;
    const OutputFolder folder(Communicator(), options.output_folder);

    ResultWriter writer(folder, settings, problem);
    const auto write_step = [&](const Evolution &so_far) { writer.add_step(so_far); };
    const Evolution outcome =
        settings.time.end > 0
            ? solve_in_time(problem, samples, settings.solver, settings.time, write_step)
            : Evolution(solve_sweep(problem, samples, settings.solver));

    folder.write("parameters.prm", [&](std::ostream &out) { out << keys.to_text(false); });
    writer.finish(outcome);
    return report_results(folder, settings, problem, outcome);
  });
}
