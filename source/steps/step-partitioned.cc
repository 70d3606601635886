// Partitioned coupling: a fluid and a structure are solved in turn until they agree.

#include "partitioned/coupled_steps.h"
#include "partitioned/step_writer.h"

int main(int argc, char **argv) {
  using namespace lrfsi;

  PartitionedSettings settings;
  ParameterTable keys;
  declare_keys(keys, settings);

  const StepDescription step{"step-partitioned",
                             "Couples a fluid solver and a structure solver at their interface."};
  return run_step(step, keys, argc, argv, [&](const StepOptions &options) {
    const std::unique_ptr<SplitProblem> problem = settings.type == ProblemType::fsi
                                                      ? make_split_fsi(settings, keys)
                                                      : make_split_panel(settings, keys);
    problem->describe();
    if (options.check_only)
      return exit_converged;

    StepWriter writer(options, keys, settings, *problem);
    if (problem->start())
      writer.record_start();
    CoupledSteps steps(*problem, settings);
    const TimeSettings &time = settings.time;
    for (int number = 1; number <= std::max(time.n_steps(), 1); ++number) {
      const TimeStep next = time.end > 0 ? time.at(number) : TimeStep{};
      const CouplingReport report = steps.take(next);
      writer.record_step(next.end_time, report);
      if (!report.converged())
        break;
    }
    return writer.finish();
  });
}
