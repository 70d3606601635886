#include "fsi/results/run_summary.h"

#include "base/warnings.h"
#include "fsi/results/closing_log.h"
#include "fsi/setup/parameters.h"
#include "sweep/solvers/multigrid_support.h"

#include <lrfsi/sweep/statistics.h>

namespace lrfsi {
namespace {

// The size of the factors, over that of all solutions written out.
double stored_fraction(const SweepResult &result, double n_unknowns) {
  double stored = 0;
  for (const SolutionPiece &piece : result.pieces)
    stored += piece.states.rank() * (n_unknowns + piece.states.n_columns());
  return stored / (n_unknowns * result.n_samples());
}

nlohmann::ordered_json summary_of(const Evolution &evolution, const FsiSettings &settings,
                                  int n_unknowns) {
  const SweepResult &result = evolution.result;
  nlohmann::ordered_json summary{{"samples", result.n_samples()},
                                 {"unknowns", n_unknowns},
                                 {"rank", result.rank()},
                                 {"clusters", result.pieces.size()},
                                 {"stored_fraction", stored_fraction(result, n_unknowns)},
                                 {"max_residual", evolution.max_residual},
                                 {"converged", result.n_converged() == result.n_samples()},
                                 {"converged_samples", result.n_converged()},
                                 {"factorizations", result.factorizations}};
  if (settings.time.end > 0)
    summary.update({{"time", evolution.time},
                    {"steps", evolution.n_steps},
                    {"samples_with_cut_steps", evolution.cut_samples()},
                    {"max_rank", evolution.max_rank}});
  if (!evolution.stop_reason.empty())
    summary["stop_reason"] = evolution.stop_reason;
  if (std::isfinite(evolution.least_margin))
    summary["min_determinant"] = evolution.least_margin;
  if (const std::vector<int> samples = converged_by_rounding(result); !samples.empty())
    summary["limited_by_rounding"] = samples;
  if (!result.error_estimates.empty())
    summary["error_estimates"] = result.error_estimates;
  for (const auto &[sample, reason] : result.failures)
    summary["failures"].push_back({{"sample", sample}, {"reason", reason}});
  return summary;
}

nlohmann::ordered_json extreme(const ParameterSettings &parameters, int sample, double value) {
  nlohmann::ordered_json entry{{"value", value}, {"sample", sample}};
  for (const ParameterKey &key : keys_of_rows(parameters))
    entry["parameters"][key.column()] = parameters.samples(key.row, sample);
  return entry;
}

nlohmann::ordered_json output_statistics(const FsiSettings &settings,
                                         const std::vector<int> &converged, const Vector &values) {
  const ParameterSettings &parameters = settings.parameters;
  int least = 0;
  int greatest = 0;
  values.minCoeff(&least);
  values.maxCoeff(&greatest);
  const double deviation = std::sqrt((values.array() - values.mean()).square().mean());
  nlohmann::ordered_json statistics{
      {"min", extreme(parameters, converged[least], values[least])},
      {"max", extreme(parameters, converged[greatest], values[greatest])},
      {"mean", values.mean()},
      {"std", deviation}};
  // The indices need the whole grid, and a variation that is more than the solver's error.
  if (parameters.axis_sizes.empty() || values.size() < parameters.samples.cols() ||
      deviation <= std::min(settings.solver.tolerance, 1e-6) * values.cwiseAbs().maxCoeff())
    return statistics;
  const SobolIndices indices = sobol_indices(values, parameters.axis_sizes);
  for (const ParameterKey &key : keys_of_rows(parameters))
    if (parameters.axis_sizes[key.row] > 1) {
      statistics["sobol_first_order"][key.column()] = indices.first_order[key.row];
      statistics["sobol_total"][key.column()] = indices.total[key.row];
    }
  return statistics;
}

const char *describe_linear_solver(const FsiProblem &problem) {
  if (problem.multigrid() == nullptr)
    return "direct";
  const bool has_failed =
      std::any_of(warnings().begin(), warnings().end(),
                  [](const Warning &warning) { return warning.topic == "multigrid"; });
  return has_failed && problem.multigrid()->can_fall_back() ? "multigrid, then direct"
                                                            : "multigrid";
}

} // namespace

nlohmann::ordered_json run_summary(const FsiSettings &settings, const FsiProblem &problem,
                                   const Evolution &evolution, const Matrix &mesh_errors) {
  nlohmann::ordered_json summary = summary_of(evolution, settings, problem.rows().n_rows());
  summary["tolerance"] = settings.solver.tolerance;
  summary["linear_solver"] = describe_linear_solver(problem);
  const std::vector<int> converged = evolution.result.converged_samples();
  const std::vector<std::string> names = problem.output_names();
  for (int output = 0; output < static_cast<int>(names.size()) && !converged.empty(); ++output) {
    nlohmann::ordered_json &entry = summary["outputs"][names[output]] =
        output_statistics(settings, converged, evolution.result.outputs(output, converged));
    if (mesh_errors.size() == 0)
      continue;
    entry["largest_mesh_error"] = mesh_errors.row(output).maxCoeff<Eigen::PropagateNumbers>();
    for (const char *extreme : {"min", "max"})
      entry[extreme]["mesh_error"] = mesh_errors(output, entry[extreme]["sample"].get<int>());
  }
  return summary;
}

} // namespace lrfsi
