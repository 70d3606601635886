#pragma once

#include <lrfsi/io/program.h>

namespace lrfsi {

/// What the command line says beyond the parameters.
struct StepOptions {
  std::string case_name;
  std::filesystem::path output_folder;
  bool check_only = false;
  bool resume = false;
};

struct StepDescription {
  std::string name;
  std::string purpose;
};

/// A program that solves a case: it reads the parameter file and the overrides into `table`, and
/// calls `body`.
int run_step(const StepDescription &step, ParameterTable &table, int argc, char **argv,
             const std::function<ExitCode(const StepOptions &)> &body);

} // namespace lrfsi
