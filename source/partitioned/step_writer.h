#pragma once

#include "partitioned/split_problem.h"

#include <lrfsi/base/log.h>
#include <lrfsi/io/step.h>

namespace lrfsi {

/// All files of a run of step-partitioned.
class StepWriter {
public:
  /// Throws InputError if the folder cannot be written. From here on SIGINT and SIGTERM end the run
  /// with the steps so far.
  StepWriter(const StepOptions &options, const ParameterTable &keys,
             const PartitionedSettings &settings, const SplitProblem &problem);

  void record_start();
  void record_step(double time, const CouplingReport &report);

  /// Put the results in place, and tell the user.
  ExitCode finish();

private:
  void record_state(const CouplingReport &report);
  void write_fields();

  std::string case_name_;
  const PartitionedSettings &settings_;
  const SplitProblem &problem_;
  ResultFiles files_;
  std::optional<ProgressBar> progress_;

  std::string history_;
  std::string residuals_ = "step,time,evaluation,residual,is_estimate\n";
  std::vector<std::pair<double, std::string>> field_files_;
  bool has_unwritten_fields_ = false;
  int n_steps_ = 0; ///< that converged
  double time_ = 0;
  int evaluations_ = 0;
  int most_evaluations_ = 0;
  int largest_dimension_ = 0;
  double max_residual_ = 0;
  std::string stop_reason_;
};

} // namespace lrfsi
