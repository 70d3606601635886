#pragma once

#include "input/samples/sample_file.h"

#include <lrfsi/fsi/settings.h>

namespace lrfsi {

/// A key of the section Parameters, or a variable.
struct ParameterKey {
  std::string name;
  Bounds bounds;
  std::string description;
  int row; ///< of a sample

  bool is_variable() const { return row >= n_fsi_parameters; }
  std::string key() const { return (is_variable() ? "Variables/" : "Parameters/") + name; }

  /// Its name in samples.csv and in formulas.
  std::string column() const;
};

constexpr int young_modulus = n_fsi_parameters;
constexpr int poisson_ratio = n_fsi_parameters + 1;

constexpr int n_built_in_keys = n_fsi_parameters + 2;

/// Those of the section Parameters, in the order of ParameterSettings::values.
const std::vector<ParameterKey> &parameter_keys();

/// Those, followed by the variables.
std::vector<ParameterKey> all_parameter_keys(const ParameterSettings &parameters);

/// The key that gives each row of a sample, and its column.
std::vector<ParameterKey> keys_of_rows(const ParameterSettings &parameters);
std::vector<std::string> names_of_rows(const ParameterSettings &parameters);

/// What formulas see of a sample: a value for each of all_parameter_keys().
Vector named_values(const ParameterSettings &parameters, const Vector &sample);

/// Throws InputError unless a variable may have this name.
void require_free_name(const std::string &name);

/// From one pair of elastic constants to the other.
std::pair<double, double> shear_and_lame(double young, double poisson);
std::pair<double, double> young_and_poisson(double shear, double lame);

/// The columns of a sample file, by their index in all_parameter_keys().
SampleFile read_parameter_columns(const std::filesystem::path &path,
                                  const ParameterSettings &parameters);

/// A lower bound on the number of samples, and as a rule that number, without making them.
/// Throws InputError if they are past the limit.
long fewest_samples(const ParameterSettings &parameters);

/// The key to blame for their number.
std::string key_of_most_samples(const ParameterSettings &parameters);

/// Make the samples from the keys or from the sample file, and blank the keys that are not in use.
/// Call fewest_samples() first, for the limit.
void complete_parameters(ParameterSettings &parameters, const ParameterTable &table);

} // namespace lrfsi
