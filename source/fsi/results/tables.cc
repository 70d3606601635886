#include "fsi/results/tables.h"

#include "fsi/discretization.h"
#include "fsi/setup/parameters.h"

#include <fmt/format.h>

namespace lrfsi {

SampleTable::SampleTable(const FsiProblem &problem, bool has_mesh_errors)
    : has_young_modulus(parts_of(problem).settings.parameters.by_young_modulus),
      problem_(problem),
      has_mesh_errors_(has_mesh_errors) {}

std::string SampleTable::header() const {
  std::string line = "sample";
  for (int row = 0; row < n_fsi_parameters; ++row)
    line += ',' + parameter_keys()[row].column();
  const std::vector<std::string> outputs = problem_.output_names();
  const auto first_quantity = outputs.end() - n_quantities();
  line += fmt::format(",residual,converged,{}", fmt::join(outputs.begin(), first_quantity, ","));
  if (has_young_modulus)
    line += fmt::format(",{},{}", parameter_keys()[young_modulus].column(),
                        parameter_keys()[poisson_ratio].column());
  for (const Variable &variable : parts_of(problem_).settings.parameters.variables)
    line += ',' + variable.name;
  for (auto name = first_quantity; name != outputs.end(); ++name)
    line += ',' + *name;
  if (has_mesh_errors_)
    line += fmt::format(",{}_mesh_error", fmt::join(outputs, "_mesh_error,"));
  return line + '\n';
}

int SampleTable::n_quantities() const {
  return static_cast<int>(parts_of(problem_).quantities.names().size());
}

// fmt writes the fewest digits that read back as the same number.
std::string SampleTable::row(const SampleSet &samples, const SweepResult &result, int sample,
                             const Matrix &mesh_errors) const {
  const Vector parameters = problem_.lame_form(samples.col(sample));
  const Vector outputs = result.outputs.col(sample);
  const auto first_variable = parameters.begin() + n_fsi_parameters;
  const auto first_quantity = outputs.end() - n_quantities();
  std::string line =
      fmt::format("{},{},{},{},{}", sample, fmt::join(parameters.begin(), first_variable, ","),
                  result.residuals[sample], result.converged[sample] ? 1 : 0,
                  fmt::join(outputs.begin(), first_quantity, ","));
  if (has_young_modulus)
    line += fmt::format(",{},{}", samples(shear_modulus, sample),
                        samples(first_lame_parameter, sample));
  if (first_variable != parameters.end())
    line += fmt::format(",{}", fmt::join(first_variable, parameters.end(), ","));
  if (first_quantity != outputs.end())
    line += fmt::format(",{}", fmt::join(first_quantity, outputs.end(), ","));
  if (has_mesh_errors_)
    for (const double error : mesh_errors.col(sample))
      line += fmt::format(",{}", error);
  return line + '\n';
}

} // namespace lrfsi
