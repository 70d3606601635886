#include "fsi/parameters.h"
#include "io/summary.h"
#include "io/vtu.h"

#include <lrfsi/base/log.h>
#include <lrfsi/base/timer.h>
#include <lrfsi/fsi/results.h>

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

namespace lrfsi {
namespace {

const char *const collection_name = "solution.pvd";

int n_samples(const FsiSettings &settings) {
  return static_cast<int>(settings.parameters.samples.cols());
}

double max_residual(const SweepResult &result) {
  return result.residuals.maxCoeff<Eigen::PropagateNaN>();
}

// The size of the factors, over that of all solutions written out.
double stored_fraction(const SweepResult &result, double n_unknowns) {
  double stored = 0;
  for (const SolutionPiece &piece : result.pieces)
    stored += piece.states.rank() * (n_unknowns + piece.states.n_columns());
  return stored / (n_unknowns * static_cast<double>(result.residuals.size()));
}

// Over the converged samples; infinite if the model has no determinant to keep positive.
double least_determinant(const SweepResult &result) {
  double least = HUGE_VAL;
  for (int sample = 0; sample < result.margins.size(); ++sample)
    if (result.converged[sample])
      least = std::min(least, result.margins[sample]);
  return least;
}

// fmt writes the fewest digits that read back as the same number.
void write_samples(std::ostream &out, const FsiSettings &settings, const FsiProblem &problem,
                   const SweepResult &result) {
  out << "sample";
  for (int row = 0; row < n_fsi_parameters; ++row)
    out << ',' << parameter_keys()[row].column();
  out << fmt::format(",residual,converged,{}\n", fmt::join(problem.output_names(), ","));
  for (int sample = 0; sample < n_samples(settings); ++sample) {
    const Vector parameters = problem.lame_form(settings.parameters.samples.col(sample));
    const Vector outputs = result.outputs.col(sample);
    out << fmt::format("{},{},{},{},{}\n", sample, fmt::join(parameters, ","),
                       result.residuals[sample], result.converged[sample] ? 1 : 0,
                       fmt::join(outputs, ","));
  }
}

void write_fields(const OutputFolder &folder, const FsiSettings &settings,
                  const FsiProblem &problem, const SweepResult &result) {
  std::vector<std::pair<double, std::string>> files;
  for (const int sample : chosen_samples(settings.output.vtu_samples, n_samples(settings))) {
    const Matrix state = problem.rows().gather(result.state(sample));
    files.emplace_back(sample, fmt::format("sample-{:05}{}.vtu", sample,
                                           result.converged[sample] ? "" : "-not-converged"));
    folder.write(files.back().second, [&](std::ostream &out) { problem.write_vtu(out, state); });
  }
  folder.write(collection_name, [&](std::ostream &out) { write_pvd(out, files); });
}

void log_table(const FsiSettings &settings, const FsiProblem &problem, const SweepResult &result) {
  const SampleSet &samples = settings.parameters.samples;
  std::string header = fmt::format("\n{:>7}", "sample");
  const std::vector<int> shown = chosen_samples("auto", n_samples(settings));
  std::vector<std::string> lines;
  lines.reserve(shown.size());
  for (const int sample : shown)
    lines.push_back(fmt::format("{:>7}", sample));
  const auto add_column = [&](const std::string &name, int digits, const auto &value_of) {
    const std::size_t width = std::max<std::size_t>(name.size(), digits + 6) + 2;
    header += fmt::format("{:>{}}", name, width);
    for (std::size_t i = 0; i < shown.size(); ++i)
      lines[i] += fmt::format("{:>{}.{}g}", value_of(shown[i]), width, digits);
  };
  for (int row = 0; row < n_fsi_parameters; ++row) {
    const bool is_young = settings.parameters.by_young_modulus &&
                          (row == shear_modulus || row == first_lame_parameter);
    const int key = !is_young ? row : row == shear_modulus ? young_modulus : poisson_ratio;
    if (samples.row(row).minCoeff() < samples.row(row).maxCoeff())
      add_column(parameter_keys()[key].column(), 6,
                 [&](int sample) { return samples(row, sample); });
  }
  const std::vector<std::string> names = problem.output_names();
  for (int output = 0; output < std::min<int>(4, static_cast<int>(names.size())); ++output)
    add_column(names[output], 6, [&](int sample) { return result.outputs(output, sample); });
  add_column("residual", 2, [&](int sample) { return result.residuals[sample]; });
  log_line(fmt::format("{}\n{}\n", header, fmt::join(lines, "\n")));
}

std::string describe_failures(const FsiSettings &settings, const SweepResult &result) {
  constexpr std::size_t most_reasons = 5;
  std::string text = fmt::format(
      "{} of {} samples missed the tolerance {}; they have converged = 0 in samples.csv",
      n_samples(settings) - result.n_converged(), n_samples(settings), settings.solver.tolerance);
  std::vector<std::string> reasons;
  for (const auto &[sample, reason] : result.failures)
    if (reasons.size() < most_reasons && std::count(reasons.begin(), reasons.end(), reason) == 0) {
      reasons.push_back(reason);
      text += fmt::format("\n  sample {}: {}", sample, reason);
    }
  return text;
}

} // namespace

void write_results(const OutputFolder &folder, const FsiSettings &settings,
                   const FsiProblem &problem, const SweepResult &result) {
  {
    const ScopedTimer timer("output");
    folder.write("samples.csv",
                 [&](std::ostream &out) { write_samples(out, settings, problem, result); });
    write_fields(folder, settings, problem, result);
  }
  nlohmann::ordered_json summary{
      {"samples", n_samples(settings)},
      {"unknowns", problem.rows().n_rows()},
      {"rank", result.rank()},
      {"clusters", result.pieces.size()},
      {"stored_fraction", stored_fraction(result, problem.rows().n_rows())},
      {"max_residual", max_residual(result)},
      {"converged", result.n_converged() == n_samples(settings)},
      {"converged_samples", result.n_converged()},
      {"factorizations", result.factorizations}};
  if (std::isfinite(least_determinant(result)))
    summary["min_determinant"] = least_determinant(result);
  if (!result.error_estimates.empty())
    summary["error_estimates"] = result.error_estimates;
  for (const auto &[sample, reason] : result.failures)
    summary["failures"].push_back({{"sample", sample}, {"reason", reason}});
  write_summary(folder, summary);
}

ExitCode report_results(const OutputFolder &folder, const FsiSettings &settings,
                        const FsiProblem &problem, const SweepResult &result) {
  log_table(settings, problem, result);
  log_line(fmt::format("Converged  {} of {} samples; worst residual {:.1e}, tolerance {}",
                       result.n_converged(), n_samples(settings), max_residual(result),
                       settings.solver.tolerance));
  std::vector<std::string> estimates;
  for (const auto &[field, estimate] : result.error_estimates)
    estimates.push_back(fmt::format("{} {:.0e}", field, estimate));
  if (!estimates.empty())
    log_line(fmt::format("Errors     {} (relative, estimated)", fmt::join(estimates, ", ")));
  if (std::isfinite(least_determinant(result)))
    log_line(fmt::format("Cells      smallest {}determinant {:.4g}",
                         settings.model.domain == DomainModel::ale ? "ALE " : "",
                         least_determinant(result)));
  log_line(fmt::format("Cost       {:.1f} s, {} factorizations, rank {}", seconds_since_start(),
                       result.factorizations, result.rank()));
  log_line("Table      " + (folder.path() / "samples.csv").string());
  log_line("ParaView   " + (folder.path() / collection_name).string());
  if (result.n_converged() == n_samples(settings))
    return exit_converged;
  print_error(describe_failures(settings, result));
  return exit_failed;
}

} // namespace lrfsi
