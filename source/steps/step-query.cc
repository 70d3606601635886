// Evaluates a stored sweep, at its samples or between them, without the files that it was made
// from.

#include "output/output_folder.h"

#include <lrfsi/fsi/stored_run.h>
#include <lrfsi/io/program.h>

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <iostream>
#include <numeric>

namespace lrfsi {
namespace {

// One file for one row; for several, each row's number goes into the name.
void write_fields(const std::filesystem::path &path, const FsiProblem &problem,
                  const SampleSet &points, const SweepResult &solutions,
                  const std::vector<int> &rows) {
  const OutputFolder folder(Communicator(), std::filesystem::absolute(path).parent_path());
  for (const int row : rows) {
    const Matrix state = problem.rows().gather(solutions.state(row));
    const std::string name = rows.size() == 1
                                 ? path.filename().string()
                                 : fmt::format("{}-{:05}.vtu", path.stem().string(), row);
    folder.write(name,
                 [&](std::ostream &out) { problem.write_sample_vtu(out, state, points.col(row)); });
  }
}

ExitCode answer(const CommandLine &given, const StoredRun &run, const SampleSet &points,
                const SweepResult &solutions, const std::vector<int> &rows) {
  if (given.has("vtu"))
    write_fields(given.text("vtu"), run.problem(), points, solutions, rows);
  Communicator().on_root([&] {
    for (const std::string &note : run.notes())
      std::cerr << "warning: " << note << '\n';
    run.write_table(std::cout, points, solutions, rows);
    if (!std::cout.flush())
      throw RunError(std::string("cannot write the table: ") + std::strerror(errno));
  });
  if (!run.known_fault().empty())
    throw RunError("release 0.1 got this result wrong: " + run.known_fault() +
                   "; run the case again");
  if (!run.stop_reason().empty())
    throw RunError("this is the last good state of a run that stopped early: " + run.stop_reason());
  const auto n_missed =
      std::count_if(rows.begin(), rows.end(), [&](int row) { return !solutions.converged[row]; });
  if (n_missed == 0)
    return exit_converged;
  const int first =
      *std::find_if(rows.begin(), rows.end(), [&](int row) { return !solutions.converged[row]; });
  const auto reason = solutions.failures.find(first);
  print_error(fmt::format("{} of {} rows miss the run's tolerance; they have converged = 0{}",
                          n_missed, rows.size(),
                          reason == solutions.failures.end() || reason->second.empty()
                              ? ""
                              : ". The first: " + reason->second));
  return exit_failed;
}

ExitCode query(const CommandLine &given) {
  if (given.has("sample") + given.has("at") + given.has("samples") != 1)
    throw InputError("give one of --sample, --at and --samples; see --help");
  if (given.has("vtu") && std::filesystem::path(given.text("vtu")).extension() != ".vtu")
    throw InputError("--vtu: give a file name that ends in .vtu");
  const StoredRun run(given.file, given.has("time")
                                      ? std::optional(given.number("time", Bounds::not_negative()))
                                      : std::nullopt);
  if (given.has("sample"))
    return answer(given, run, run.samples(), run.result(),
                  {given.integer("sample", {0, run.result().n_samples() - 1.})});

  const SampleSet points =
      given.has("at") ? run.parse_point(given.text("at")) : run.read_points(given.text("samples"));
  std::vector<int> rows(points.cols());
  std::iota(rows.begin(), rows.end(), 0);
  return answer(given, run, points, run.evaluate(points), rows);
}

} // namespace
} // namespace lrfsi

int main(int argc, char **argv) {
  const lrfsi::Program program{
      "step-query",
      "Prints rows like those of samples.csv from a stored sweep.",
      "DIR/solution.h5",
      {{"sample", "K", "a stored sample, from 0"},
       {"at", "\"Key=value; ...\"", "a point inside the range; give each parameter that varies"},
       {"samples", "FILE.csv", "such points, one a row"},
       {"time", "T", "for a run in time: a stored step; default: the last"},
       {"vtu", "FILE", "write the fields too"}}};
  return lrfsi::run_program(program, argc, argv, lrfsi::query);
}
