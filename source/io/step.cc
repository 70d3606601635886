#include "io/numbers.h"
#include "io/text.h"

#include <lrfsi/base/communicator.h>
#include <lrfsi/base/log.h>
#include <lrfsi/base/runtime.h>
#include <lrfsi/base/threads.h>
#include <lrfsi/io/step.h>

#include <boost/program_options.hpp>
#include <fmt/core.h>

#include <iostream>
#include <sstream>

namespace lrfsi {
namespace {

namespace po = boost::program_options;

po::options_description visible_options() {
  po::options_description options("Options", 100);
  po::options_description_easy_init add = options.add_options();
  add("set", po::value<std::vector<std::string>>()->value_name("\"Section/Key=value\""),
      "override a key of the file; may be repeated");
  add("output", po::value<std::string>()->value_name("DIR"),
      "where to write; default: output/CASE");
  add("threads", po::value<std::string>()->value_name("N"),
      "threads a rank; default: all cores on one rank, else one");
  add("check", "read the input, print the sizes, and solve nothing");
  add("quiet", "print errors only");
  add("print-parameters", "print every key with its default and description");
  add("version", "print the version");
  add("help,h", "print this text");
  return options;
}

po::variables_map parse_command_line(int argc, char **argv) {
  po::options_description options = visible_options();
  options.add_options()("case", po::value<std::string>());
  po::variables_map given;
  try {
    // No abbreviations: one that works today could become ambiguous with a new option.
    po::store(
        po::command_line_parser(argc, argv)
            .options(options)
            .positional(po::positional_options_description().add("case", 1))
            .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
            .run(),
        given);
  } catch (const po::too_many_positional_options_error &) {
    throw InputError("give one parameter file, and put each value of --set in quotes; see --help");
  } catch (const po::error &error) {
    throw InputError(fmt::format("{}; see --help", error.what()));
  }
  return given;
}

// The text that --help, --version or --print-parameters asks for, if any.
std::string requested_text(const StepDescription &step, const ParameterTable &table,
                           const po::variables_map &given) {
  std::ostringstream text;
  if (given.count("help") > 0)
    text << step.purpose << "\n\nUsage: " << step.name << " CASE.prm [options]\n\n"
         << visible_options()
         << "\nExit codes: 0 converged, 1 failed or missed the tolerance, 2 bad input\n";
  else if (given.count("version") > 0)
    text << step.name << " (lrfsi) " << version() << '\n';
  else if (given.count("print-parameters") > 0)
    text << table.to_text(true);
  return text.str();
}

void apply_override(const std::string &assignment, ParameterTable &table) {
  const std::string origin = "--set " + in_quotes(assignment);
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos)
    throw InputError(origin + ": the = is missing; write --set \"Section/Key=value\"");
  table.set(assignment.substr(0, equals), assignment.substr(equals + 1), origin, "");
}

void apply_thread_count(const std::string &text) {
  constexpr Bounds bounds{1, 1024};
  try {
    set_n_threads(static_cast<int>(bounds.check(parse_integer(text))));
  } catch (const InputError &error) {
    throw InputError(fmt::format("--threads: {}", error.what()));
  }
}

ExitCode run_case(const po::variables_map &given, ParameterTable &table,
                  const std::function<ExitCode(const StepOptions &)> &body) {
  if (given.count("case") == 0)
    throw InputError("give a parameter file; see --help");
  if (given.count("threads") > 0)
    apply_thread_count(given["threads"].as<std::string>());
  set_log_enabled(Communicator().is_root() && given.count("quiet") == 0);

  const std::filesystem::path case_file = given["case"].as<std::string>();
  read_parameter_file(case_file, table);
  if (given.count("set") > 0)
    for (const std::string &assignment : given["set"].as<std::vector<std::string>>())
      apply_override(assignment, table);

  StepOptions options{"output" / case_file.stem(), given.count("check") > 0};
  if (given.count("output") > 0)
    options.output_folder = given["output"].as<std::string>();
  try {
    return body(options);
  } catch (const SettingError &error) {
    throw InputError(table.locate(error, case_file.string()));
  }
}

// The other ranks know nothing of this error and may be waiting, so it must end them too.
ExitCode fail_alone(const std::string &message) {
  std::cerr << "error: " << message << std::endl;
  if (Communicator().size() > 1)
    MPI_Abort(MPI_COMM_WORLD, exit_failed);
  return exit_failed;
}

} // namespace

void print_error(const std::string &message) {
  if (Communicator().is_root())
    std::cerr << "error: " << message << std::endl;
}

int run_step(const StepDescription &step, ParameterTable &table, int argc, char **argv,
             const std::function<ExitCode(const StepOptions &)> &body) {
  const Runtime runtime;
  try {
    const po::variables_map given = parse_command_line(argc, argv);
    const std::string text = requested_text(step, table, given);
    if (text.empty())
      return run_case(given, table, body);
    if (Communicator().is_root())
      std::cout << text;
    return exit_converged;
  } catch (const InputError &error) {
    print_error(error.what());
    return exit_bad_input;
  } catch (const RunError &error) {
    print_error(error.what());
    return exit_failed;
  } catch (const std::bad_alloc &) {
    return fail_alone("out of memory; use a coarser mesh or more nodes");
  } catch (const std::exception &error) {
    return fail_alone(error.what());
  }
}

} // namespace lrfsi
