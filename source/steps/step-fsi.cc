// Monolithic fluid-structure interaction, for one sample or for thousands at once.

#include <lrfsi/base/log.h>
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
    log_line("Samples    " + std::to_string(samples.cols()));
    if (options.check_only)
      return exit_converged;
    const OutputFolder folder(Communicator(), options.output_folder);

    const SweepResult result = solve_sweep(problem, samples, settings.solver);

    folder.write("parameters.prm", [&](std::ostream &out) { out << keys.to_text(false); });
    write_results(folder, settings, problem, result);
    return report_results(folder, settings, problem, result);
  });
}
