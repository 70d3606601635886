#pragma once

#include <lrfsi/fsi/problem.h>
#include <lrfsi/io/step.h>

namespace lrfsi {

/// All files of a run: its checkpoints while it lasts, and its results at the end.
class ResultWriter {
public:
  /// Throws InputError if the folder cannot be written, or holds a checkpoint that is not to be
  /// resumed. From here on SIGINT and SIGTERM stop the run at a checkpoint.
  ResultWriter(const StepOptions &options, const ParameterTable &keys, const FsiSettings &settings,
               const FsiProblem &problem);
  ~ResultWriter();

  /// For solve_sweep or for solve_in_time: where to resume, and how to save.
  SweepHooks sweep_hooks();
  StepHooks step_hooks();

  /// Put the results in place, and tell the user.
  ExitCode finish(const Evolution &evolution);

private:
  struct Files;
  std::unique_ptr<Files> files_;
};

} // namespace lrfsi
