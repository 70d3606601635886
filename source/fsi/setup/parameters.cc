#include "fsi/setup/parameters.h"

#include "base/warnings.h"
#include "fsi/outputs/quantity_names.h"
#include "input/expression.h"
#include "input/formula_text.h"
#include "input/numbers.h"
#include "input/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

// samples.csv is itself a sample file, so its other columns are passed over.
bool is_fixed_column(const std::string &name) {
  const std::set<std::string> results{"time", "sample", "residual", "converged", "drag", "lift"};
  return results.count(name) > 0;
}

bool is_result_column(const std::string &name) {
  return name == "drag mesh error" || name == "lift mesh error" || is_fixed_column(name) ||
         name.rfind("probe", 0) == 0 || looks_like_quantity(name);
}

const std::string &typed_values(const ParameterSettings &parameters, std::size_t index) {
  return index < n_built_in_keys ? parameters.values[index]
                                 : parameters.variables[index - n_built_in_keys].values;
}

bool is_in_use(int index, bool by_young_modulus) {
  return by_young_modulus ? index != shear_modulus && index != first_lame_parameter
                          : index != young_modulus && index != poisson_ratio;
}

// samples.csv has both pairs of elastic constants if the solid was given by Young's modulus. An
// edit of only one of them must not pass.
void keep_one_elastic_pair(SampleFile &file, const std::filesystem::path &path) {
  SampleColumns &columns = file.columns;
  if (columns.count(shear_modulus) + columns.count(first_lame_parameter) +
          columns.count(young_modulus) + columns.count(poisson_ratio) <
      4)
    return;
  for (std::size_t i = 0; i < file.lines.size(); ++i) {
    const auto [young, poisson] =
        young_and_poisson(columns[shear_modulus][i], columns[first_lame_parameter][i]);
    constexpr double slack = 1e-5; // a spreadsheet may have kept only six digits
    if (std::abs(young / columns[young_modulus][i] - 1) > slack ||
        std::abs(poisson - columns[poisson_ratio][i]) > slack)
      throw InputError(fmt::format(
          "{}:{}: the columns describe the solid in two ways that disagree; keep either "
          "shear_modulus and first_lame_parameter, or young_modulus and poisson_ratio",
          path.string(), file.lines[i]));
  }
  columns.erase(shear_modulus);
  columns.erase(first_lame_parameter);
}

// The file decides how the solid is given, if it says anything of it; else the keys do.
bool is_by_young_modulus(const SampleColumns &file, const ParameterTable &table) {
  const auto in_file = [&](int a, int b) { return file.count(a) + file.count(b) > 0; };
  const auto in_keys = [&](int a, int b) {
    return table.is_set(parameter_keys()[a].key()) || table.is_set(parameter_keys()[b].key());
  };
  const std::string remedy =
      "give either Shear modulus and First Lame parameter, or Young modulus and Poisson ratio";
  if (in_file(young_modulus, poisson_ratio) && in_file(shear_modulus, first_lame_parameter))
    throw SettingError("Parameters/Sample file",
                       "the columns describe the solid in two ways; " + remedy);
  if (in_keys(young_modulus, poisson_ratio) && in_keys(shear_modulus, first_lame_parameter))
    throw SettingError(
        parameter_keys()[table.is_set("Parameters/Young modulus") ? young_modulus : poisson_ratio]
            .key(),
        "the solid is described in two ways; " + remedy);
  if (in_file(shear_modulus, first_lame_parameter) && in_keys(young_modulus, poisson_ratio) &&
      file.count(shear_modulus) + file.count(first_lame_parameter) < 2)
    throw SettingError("Parameters/Sample file",
                       "the file and the keys describe the solid in two ways; " + remedy);
  return in_file(young_modulus, poisson_ratio) ||
         (in_keys(young_modulus, poisson_ratio) && !in_file(shear_modulus, first_lame_parameter));
}

SampleSet samples_from_file(const SampleColumns &file, const std::vector<ParameterKey> &keys,
                            const std::vector<int> &used, const std::vector<Values> &axes) {
  SampleSet samples(axes.size(), file.begin()->second.size());
  for (int row = 0; row < samples.rows(); ++row) {
    if (const auto column = file.find(used[row]); column != file.end())
      samples.row(row) = Eigen::RowVectorXd::Map(column->second.data(), samples.cols());
    else if (axes[row].count == 1)
      samples.row(row).setConstant(axes[row].typed[0]);
    else
      throw SettingError(
          keys[used[row]].key(),
          "there are several values, but the sample file takes the place of the grid; "
          "give one value, or add a column to the file");
  }
  return samples;
}

SampleSet samples_from_grid(const std::vector<Values> &axes) {
  std::vector<std::vector<double>> values(axes.size());
  std::transform(axes.begin(), axes.end(), values.begin(), std::mem_fn(&Values::all));
  return grid_samples(values);
}

} // namespace

std::string ParameterKey::column() const {
  if (is_variable())
    return name;
  std::string column = comparable(name);
  std::replace(column.begin(), column.end(), ' ', '_');
  return column;
}

const std::vector<ParameterKey> &parameter_keys() {
  static const std::vector<ParameterKey> keys{
      {"Shear modulus", Bounds::positive(), "Of the solid, in Pa.", shear_modulus},
      {"Kinematic viscosity", Bounds::positive(), "Of the fluid, in m^2/s.", kinematic_viscosity},
      {"First Lame parameter", Bounds::not_negative(), "Of the solid, in Pa.",
       first_lame_parameter},
      {"Fluid density", Bounds::positive(), "In kg/m^3.", fluid_density},
      {"Solid density", Bounds::positive(), "In kg/m^3.", solid_density},
      {"Inflow scale", Bounds::any(), "The factor on Inflow velocity, without a unit.",
       inflow_scale},
      {"Young modulus", Bounds::positive(),
       "In Pa. With Poisson ratio, it takes the place of the two Lame parameters.", shear_modulus},
      {"Poisson ratio",
       {0, 0.5, false, true},
       "Without a unit; see Young modulus.",
       first_lame_parameter}};
  return keys;
}

std::vector<ParameterKey> all_parameter_keys(const ParameterSettings &parameters) {
  std::vector<ParameterKey> keys = parameter_keys();
  int row = n_fsi_parameters;
  for (const Variable &variable : parameters.variables)
    keys.push_back({variable.name, Bounds::any(), "", row++});
  return keys;
}

std::vector<ParameterKey> keys_of_rows(const ParameterSettings &parameters) {
  const std::vector<ParameterKey> all = all_parameter_keys(parameters);
  std::vector<ParameterKey> keys(n_fsi_parameters + parameters.variables.size());
  for (int index = 0; index < static_cast<int>(all.size()); ++index)
    if (is_in_use(index, parameters.by_young_modulus))
      keys[all[index].row] = all[index];
  return keys;
}

std::vector<std::string> names_of_rows(const ParameterSettings &parameters) {
  const std::vector<ParameterKey> keys = keys_of_rows(parameters);
  std::vector<std::string> names(keys.size());
  std::transform(keys.begin(), keys.end(), names.begin(), std::mem_fn(&ParameterKey::column));
  return names;
}

Vector named_values(const ParameterSettings &parameters, const Vector &sample) {
  const Eigen::Index n_variables = sample.size() - n_fsi_parameters;
  Vector values(n_built_in_keys + n_variables);
  values << sample.head(n_fsi_parameters), sample[shear_modulus], sample[first_lame_parameter],
      sample.tail(n_variables);
  if (parameters.by_young_modulus)
    std::tie(values[shear_modulus], values[first_lame_parameter]) =
        shear_and_lame(values[young_modulus], values[poisson_ratio]);
  else
    std::tie(values[young_modulus], values[poisson_ratio]) =
        young_and_poisson(values[shear_modulus], values[first_lame_parameter]);
  return values;
}

void require_free_name(const std::string &name) {
  if (!is_formula_name(name))
    throw InputError(fmt::format(
        "{} cannot name a variable; use a letter from a to z, and then letters, digits and _",
        in_quotes(name)));
  const std::string plain = comparable(name);
  if (is_reserved_in_formulas(name) || plain == "free")
    throw InputError(fmt::format(
        "the variable {} would hide what that name means in formulas; rename it", in_quotes(name)));
  const bool is_probe = plain.rfind("probe", 0) == 0 && plain.find_first_of("123456789") == 5;
  const bool is_error = plain.find(" mesh error") != std::string::npos;
  if (is_fixed_column(plain) || is_probe || is_error ||
      std::any_of(parameter_keys().begin(), parameter_keys().end(),
                  [&](const ParameterKey &key) { return comparable(key.name) == plain; }))
    throw InputError(fmt::format("the variable {} would hide a column of the results; rename it",
                                 in_quotes(name)));
}

std::pair<double, double> shear_and_lame(double young, double poisson) {
  return {young / (2 * (1 + poisson)), young * poisson / ((1 + poisson) * (1 - 2 * poisson))};
}

std::pair<double, double> young_and_poisson(double shear, double lame) {
  return {shear * (3 * lame + 2 * shear) / (lame + shear), lame / (2 * (lame + shear))};
}

SampleFile read_parameter_columns(const std::filesystem::path &path,
                                  const ParameterSettings &parameters) {
  const std::map<std::string, std::string> hints{
      {"Shear modulus", "g mu \u03bc modulus"},
      {"Kinematic viscosity", "nu \u03bd mu \u03bc eta visc viscosity"},
      {"First Lame parameter", "lame lambda \u03bb"},
      {"Fluid density", "rho \u03c1 rhof density"},
      {"Solid density", "rho rhos density"},
      {"Inflow scale", "inflow"},
      {"Young modulus", "e emod young modulus"},
      {"Poisson ratio", "nu poisson"}};
  std::vector<SampleColumn> known;
  for (const ParameterKey &key : parameter_keys())
    known.push_back({key.name, key.bounds, words_of(hints.at(key.name))});
  for (const Variable &variable : parameters.variables)
    known.push_back({variable.name, Bounds::any(), {}, "Variables"});
  SampleFile file = read_sample_file(path, "Parameters", known, is_result_column);
  keep_one_elastic_pair(file, path);
  return file;
}

long fewest_samples(const ParameterSettings &parameters) {
  if (!parameters.sample_file.empty()) {
    require_readable(parameters.sample_file, "Parameters/Sample file");
    return fewest_samples_in(parameters.sample_file);
  }
  const std::vector<ParameterKey> keys = all_parameter_keys(parameters);
  long count = 1;
  for (std::size_t index = 0; index < keys.size(); ++index)
    if (count *= std::max(parse_values(typed_values(parameters, index)).count, 1);
        count > max_samples)
      throw SettingError(
          keys[index].key(),
          fmt::format("the grid has more than the limit of {} samples; use fewer values",
                      max_samples));
  return count;
}

std::string key_of_most_samples(const ParameterSettings &parameters) {
  if (!parameters.sample_file.empty())
    return "Parameters/Sample file";
  const std::vector<ParameterKey> keys = all_parameter_keys(parameters);
  std::vector<int> counts(keys.size());
  for (std::size_t index = 0; index < keys.size(); ++index)
    counts[index] = parse_values(typed_values(parameters, index)).count;
  return keys[std::max_element(counts.begin(), counts.end()) - counts.begin()].key();
}

void complete_parameters(ParameterSettings &parameters, const ParameterTable &table) {
  SampleColumns file;
  if (!parameters.sample_file.empty()) {
    SampleFile read = read_parameter_columns(parameters.sample_file, parameters);
    if (!read.remark.empty())
      warn("columns", read.remark);
    file = std::move(read.columns);
  }
  parameters.by_young_modulus = is_by_young_modulus(file, table);

  const std::vector<ParameterKey> keys = all_parameter_keys(parameters);
  std::vector<Values> axes(n_fsi_parameters + parameters.variables.size());
  std::vector<int> used(axes.size()); // the key of each row
  for (int index = 0; index < static_cast<int>(keys.size()); ++index) {
    const ParameterKey &key = keys[index];
    if (!is_in_use(index, parameters.by_young_modulus)) {
      parameters.values[index].clear();
      continue;
    }
    used[key.row] = index;
    axes[key.row] = parse_values(typed_values(parameters, index));
    if (axes[key.row].count == 0 && file.count(index) == 0)
      throw SettingError(key.key(), "a value is missing; give one");
  }
  parameters.samples =
      file.empty() ? samples_from_grid(axes) : samples_from_file(file, keys, used, axes);
  parameters.axis_sizes.clear();
  for (std::size_t row = 0; row < axes.size() && file.empty(); ++row)
    parameters.axis_sizes.push_back(axes[row].count);
}

} // namespace lrfsi
