#include "fsi/results/closing_log.h"

#include "fsi/discretization.h"
#include "fsi/setup/chosen_samples.h"
#include "fsi/setup/parameters.h"
#include "input/text.h"
#include "sweep/accuracy.h"

#include <lrfsi/base/log.h>
#include <lrfsi/base/runtime.h>
#include <lrfsi/base/timer.h>

#include <fmt/format.h>

#include <algorithm>

namespace lrfsi {
namespace {

void log_table(const FsiSettings &settings, const FsiProblem &problem, const SweepResult &result,
               const Matrix &mesh_errors) {
  const SampleSet &samples = settings.parameters.samples;
  std::string header = fmt::format("\n{:>7}", "sample");
  const std::vector<int> shown = chosen_samples("auto", result.n_samples());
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
  const std::vector<std::string> parameters = names_of_rows(settings.parameters);
  for (int row = 0, n_shown = 0; row < samples.rows(); ++row)
    if (samples.row(row).minCoeff() < samples.row(row).maxCoeff() && n_shown++ < n_fsi_parameters)
      add_column(parameters[row], 6, [&](int sample) { return samples(row, sample); });
  // The first four outputs, or of the quantities if there are any.
  const std::vector<std::string> names = problem.output_names();
  const int n_outputs = static_cast<int>(names.size());
  const int n_quantities = static_cast<int>(parts_of(problem).quantities.names().size());
  const int first = n_quantities > 0 ? n_outputs - n_quantities : 0;
  for (int output = first; output < std::min(first + 4, n_outputs); ++output) {
    add_column(names[output], 6, [&](int sample) { return result.outputs(output, sample); });
    if (mesh_errors.size() > 0)
      add_column("+-", 2, [&](int sample) { return mesh_errors(output, sample); });
  }
  add_column("residual", 2, [&](int sample) { return result.residuals[sample]; });
  log_line(fmt::format("{}\n{}\n", header, fmt::join(lines, "\n")));
}

std::string describe_failures(const FsiSettings &settings, const SweepResult &result) {
  constexpr std::size_t most_reasons = 5;
  std::string text = fmt::format(
      "{} of {} samples missed the tolerance {}; they have converged = 0 in samples.csv",
      result.n_samples() - result.n_converged(), result.n_samples(), settings.solver.tolerance);
  std::vector<std::string> reasons;
  for (const auto &[sample, reason] : result.failures)
    if (reasons.size() < most_reasons && std::count(reasons.begin(), reasons.end(), reason) == 0) {
      reasons.push_back(reason);
      text += fmt::format("\n  sample {}: {}", sample, reason);
    }
  return text;
}

} // namespace

std::vector<int> converged_by_rounding(const SweepResult &result) {
  std::vector<int> samples;
  std::copy_if(result.limited_by_rounding.begin(), result.limited_by_rounding.end(),
               std::back_inserter(samples), [&](int sample) { return result.converged[sample]; });
  return samples;
}

std::string doubt_about_fields(const SweepResult &result, double tolerance) {
  const auto worst =
      std::max_element(result.error_estimates.begin(), result.error_estimates.end(),
                       [](const auto &a, const auto &b) { return a.second < b.second; });
  if (worst == result.error_estimates.end() || worst->second <= field_error_bound(tolerance))
    return {};
  return fmt::format(
      "the residual meets the tolerance, but the solver's error in the {} is about {:.0e}. Run it "
      "again with Method = adaptive, which goes on until every field is accurate",
      worst->first, worst->second);
}

void log_results(const std::filesystem::path &folder, const FsiSettings &settings,
                 const FsiProblem &problem, const Evolution &evolution, const Matrix &mesh_errors) {
  const SweepResult &result = evolution.result;
  log_table(settings, problem, result, mesh_errors);
  log_line(fmt::format("Converged  {} of {} samples; worst residual {:.1e}, tolerance {}",
                       result.n_converged(), result.n_samples(), evolution.max_residual,
                       settings.solver.tolerance));
  if (const std::size_t count = converged_by_rounding(result).size(); count > 0)
    log_line(
        fmt::format("Rounding   keeps {} of them above the tolerance; the errors of their "
                    "fields are within {:.3g}",
                    count, field_error_bound(settings.solver.tolerance)));
  std::vector<std::string> estimates;
  for (const auto &[field, estimate] : result.error_estimates)
    estimates.push_back(fmt::format("{} {:.0e}", field, estimate));
  if (!estimates.empty())
    log_line(fmt::format("Solver     error in {} (relative, estimated; the mesh's is far larger)",
                         fmt::join(estimates, ", ")));
  if (std::isfinite(evolution.least_margin))
    log_line(fmt::format("Cells      smallest {}determinant {:.4g}",
                         settings.model.domain == DomainModel::ale ? "ALE " : "",
                         evolution.least_margin));
  log_line(fmt::format("Cost       {:.1f} s, {} factorizations, rank {}", seconds_since_start(),
                       result.factorizations, result.rank()));
  if (const std::vector<int> cut = evolution.cut_samples(); !cut.empty())
    log_line(
        fmt::format("Steps      were halved for {} samples, first sample {}, so their time grid is "
                    "finer; see summary.json",
                    cut.size(), cut.front()));
  log_line("Table      " +
           (folder / (evolution.n_steps > 0 ? "history.csv" : "samples.csv")).string());
  log_line("ParaView   " + (folder / "solution.pvd").string());
  if (result.n_samples() > 1)
    log_line("Sliders    " +
             shell_command({sibling_program("lrfsi-paraview"), folder / "solution.h5"}));
}

ExitCode report_failures(const FsiSettings &settings, const Evolution &evolution) {
  const SweepResult &result = evolution.result;
  if (result.n_converged() == result.n_samples())
    return exit_converged;
  print_error(
      evolution.stop_reason.empty()
          ? describe_failures(settings, result)
          : fmt::format(
                "{}\n  The results are those of t = {:.6g}, with converged = 0 in samples.csv",
                evolution.stop_reason, evolution.time));
  return exit_failed;
}

} // namespace lrfsi
