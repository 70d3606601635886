#pragma once

#include <lrfsi/io/parameter_table.h>

#include <map>

namespace lrfsi {

enum ExitCode { exit_converged = 0, exit_failed = 1, exit_bad_input = 2 };

/// An executable that takes one file and some options, besides --help and --version.
struct Program {
  struct Option {
    std::string name;
    std::string value; ///< what its value is called; empty for a flag
    std::string description;
    bool is_repeatable = false;
  };

  std::string name;
  std::string purpose;
  std::string file; ///< what the file is called
  std::vector<Option> options;

  /// The flags that print a text and need no file.
  std::map<std::string, std::string> texts = {};
};

/// What was given. A bad number throws InputError.
struct CommandLine {
  std::string file;
  std::map<std::string, std::vector<std::string>> values;

  bool has(const std::string &option) const { return values.count(option) > 0; }
  const std::string &text(const std::string &option) const { return values.at(option).front(); }
  double number(const std::string &option, const Bounds &bounds) const;
  int integer(const std::string &option, const Bounds &bounds) const;
};

/// Starts MPI, reads the command line and calls `body`. Any error becomes one message and its exit
/// code.
int run_program(const Program &program, int argc, char **argv,
                const std::function<ExitCode(const CommandLine &)> &body);

/// Print to standard error, on one rank, even if the log is off.
void print_error(const std::string &message);

} // namespace lrfsi
