#pragma once

#include <lrfsi/io/parameter_table.h>

namespace lrfsi {

enum ExitCode { exit_converged = 0, exit_failed = 1, exit_bad_input = 2 };

/// What the command line says beyond the parameters.
struct StepOptions {
  std::filesystem::path output_folder;
  bool check_only = false;
};

struct StepDescription {
  std::string name;
  std::string purpose;
};

/// All that the executables share. Starts MPI, reads the command line and the parameter file into
/// `table`, and calls `body`. Any error becomes one message and its exit code.
int run_step(const StepDescription &step, ParameterTable &table, int argc, char **argv,
             const std::function<ExitCode(const StepOptions &)> &body);

/// Print to standard error, on one rank, even if the log is off.
void print_error(const std::string &message);

} // namespace lrfsi
