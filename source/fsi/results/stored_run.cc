#include "base/memory.h"
#include "fsi/checks/memory_estimate.h"
#include "fsi/results/closing_log.h"
#include "fsi/results/first_release.h"
#include "fsi/results/solution_file.h"
#include "fsi/results/sweep_storage.h"
#include "fsi/results/tables.h"
#include "fsi/setup/parameters.h"
#include "input/numbers.h"
#include "input/text.h"
#include "sweep/accuracy.h"

#include <lrfsi/fsi/stored_run.h>

#include <fmt/core.h>

#include <iostream>

namespace lrfsi {
namespace {

Hdf5Group find_step(const Hdf5Group &steps, std::optional<double> time) {
  const std::vector<std::string> names = steps.names();
  steps.require(!names.empty(), "steps");
  if (!time)
    return steps.group(names.back());
  const auto distance = [&](const std::string &name) {
    return std::abs(steps.group(name).number("time") - *time);
  };
  const std::string &best =
      *std::min_element(names.begin(), names.end(),
                        [&](const auto &a, const auto &b) { return distance(a) < distance(b); });
  if (distance(best) > 1e-9 * std::abs(*time))
    throw InputError(fmt::format("no step is stored at t = {}; the nearest is at t = {}", *time,
                                 steps.group(best).number("time")));
  return steps.group(best);
}

// Turn a pair of elastic constants into the other pair, if the run was made with that.
void convert_elastic_constants(SampleColumns &columns, bool to_young) {
  const auto [from_first, from_second] =
      to_young ? std::pair<int, int>(shear_modulus, first_lame_parameter)
               : std::pair(young_modulus, poisson_ratio);
  if (columns.count(from_first) == 0 || columns.count(from_second) == 0)
    return;
  std::vector<double> first = std::move(columns.extract(from_first).mapped());
  std::vector<double> second = std::move(columns.extract(from_second).mapped());
  for (std::size_t i = 0; i < first.size(); ++i)
    std::tie(first[i], second[i]) =
        (to_young ? young_and_poisson : shear_and_lame)(first[i], second[i]);
  const bool is_new =
      columns.emplace(to_young ? young_modulus : shear_modulus, first).second &&
      columns.emplace(to_young ? poisson_ratio : first_lame_parameter, second).second;
  if (!is_new)
    throw InputError("the solid is described in two ways; give one pair of its constants");
}

} // namespace

StoredRun::StoredRun(const std::filesystem::path &path, std::optional<double> time) {
  const Hdf5Group file =
      open_stored(std::filesystem::is_directory(path) ? path / "solution.h5" : path);
  ParameterTable keys;
  read_settings(file, keys, settings_);
  const Hdf5Group step = find_step(file.group("steps"), time);
  problem_ = stored_problem(file, settings_, known_fault_);
  const auto read_step = [&](const Hdf5Group &group) {
    Evolution read = read_evolution(group, problem_->rows(), static_cast<int>(samples().cols()));
    match_outputs(file, *problem_, read.result.outputs);
    return read;
  };
  evolution_ = read_step(step);
  if (!is_from_first_release(step)) {
    notes_ = step.texts("warnings");
    if (settings_.output.mesh_error)
      notes_.emplace_back("a query has no Mesh error; samples.csv has that of the samples");
    return;
  }

  const std::vector<std::string> names = file.group("steps").names();
  const auto place = std::find(names.begin(), names.end(), step_name(evolution_.n_steps));
  const Evolution earlier =
      place == names.begin() ? Evolution() : read_step(file.group("steps").group(*(place - 1)));
  if (!correct_forces(*problem_, earlier, evolution_))
    notes_.emplace_back(
        "release 0.1 did not store the step before this one, so the correction of its drag and "
        "lift "
        "is approximate");
  if (settings_.time.end == 0)
    estimate_errors_again(*problem_, evolution_.result);
  if (std::string doubt = doubt_about_fields(result(), settings_.solver.tolerance); !doubt.empty())
    notes_.push_back(std::move(doubt));
  if (known_fault_.empty())
    known_fault_ = fault_in_equations(*problem_, evolution_);
  for (const auto &[field, estimate] : result().error_estimates)
    if (known_fault_.empty() && settings_.time.end == 0 &&
        estimate > gross_field_error(settings_.solver.tolerance))
      known_fault_ =
          fmt::format("its {} is off by {:.0e}, which the residual does not show", field, estimate);
  if (!known_fault_.empty())
    evolution_.result.converged.assign(samples().cols(), false);
}

SampleSet StoredRun::parse_point(const std::string &text) const {
  std::vector<std::string> names;
  for (const ParameterKey &key : all_parameter_keys(settings_.parameters))
    names.push_back(key.name);
  SampleColumns columns;
  for (const std::string &assignment : split(with_plain_spaces(text), ';')) {
    if (assignment.empty())
      continue;
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      throw InputError(
          fmt::format("cannot read {}; write \"Key=value; Key=value\"", in_quotes(assignment)));
    const std::size_t after_section = assignment.rfind('/', equals) + 1;
    const std::string name = assignment.substr(after_section, equals - after_section);
    const int index = static_cast<int>(nearest(name, names));
    if (comparable(names[index]) != comparable(name))
      throw InputError(fmt::format("there is no parameter {}; did you mean \"{}\"?",
                                   in_quotes(trimmed(name)), names[index]));
    if (columns.count(index) > 0)
      throw InputError(names[index] + " is given twice; remove one");
    try {
      columns[index] = {parse_number(assignment.substr(equals + 1))};
    } catch (const InputError &error) {
      throw InputError(names[index] + ": " + error.what());
    }
  }
  int unused = 0;
  return complete_points(std::move(columns), unused);
}

SampleSet StoredRun::read_points(const std::filesystem::path &path) const {
  const Communicator &communicator = problem_->rows().communicator();
  const long n_points = fewest_samples_in(path);
  require_memory(
      communicator, samples_megabytes(n_points, problem_->output_names().size(), communicator),
      "--samples", fmt::format("the {} points of {}", n_points, path.string()), "split the file");
  SampleFile file = read_parameter_columns(path, settings_.parameters);
  if (!file.remark.empty() && communicator.is_root())
    std::cerr << "note: " << file.remark << std::endl; // standard output has the table
  int blamed = -1;
  try {
    return complete_points(std::move(file.columns), blamed);
  } catch (const InputError &error) {
    throw InputError(fmt::format("{}{}: {}", path.string(),
                                 blamed < 0 ? "" : fmt::format(":{}", file.lines[blamed]),
                                 error.what()));
  }
}

SampleSet StoredRun::complete_points(SampleColumns columns, int &blamed_point) const {
  const bool by_young = settings_.parameters.by_young_modulus;
  convert_elastic_constants(columns, by_young);
  const ParameterBox range = ParameterBox::around(samples());
  SampleSet points = range.least.replicate(
      1, columns.empty() ? 1 : static_cast<int>(columns.begin()->second.size()));
  const std::vector<ParameterKey> keys = all_parameter_keys(settings_.parameters);
  const std::vector<ParameterKey> row_keys = keys_of_rows(settings_.parameters);
  std::vector<bool> is_given(row_keys.size());
  for (const auto &[index, values] : columns) {
    const ParameterKey &key = keys[index];
    if (key.name != row_keys[key.row].name)
      throw InputError(fmt::format(
          "the run gives the solid by other constants than {}; give {}, or both of the pair",
          key.name, row_keys[key.row].name));
    is_given[key.row] = true;
    const ParameterBox axis{range.least.segment<1>(key.row), range.greatest.segment<1>(key.row)};
    for (int j = 0; j < points.cols(); ++j) {
      if (!axis.contains(Vector::Constant(1, values[j]))) {
        blamed_point = j;
        throw InputError(
            fmt::format("{} = {} is outside the run's range, {} to {}; choose a value within it",
                        key.name, values[j], axis.least[0], axis.greatest[0]));
      }
      points(key.row, j) = std::clamp(values[j], axis.least[0], axis.greatest[0]);
    }
  }
  for (int row = 0; row < range.n_parameters(); ++row)
    if (!is_given[row] && range.varies(row))
      throw InputError(fmt::format("{} is missing; give a value from {} to {}", row_keys[row].name,
                                   range.least[row], range.greatest[row]));
  return points;
}

SweepResult StoredRun::evaluate(const SampleSet &points) const {
  if (settings_.time.end > 0)
    return evaluate_in_time(*problem_, samples(), evolution_, settings_.time, points,
                            settings_.solver.tolerance);
  return evaluate_sweep(*problem_, samples(), result(), points, settings_.solver.tolerance);
}

void StoredRun::write_table(std::ostream &out, const SampleSet &points,
                            const SweepResult &solutions, const std::vector<int> &rows) const {
  const SampleTable table(*problem_);
  out << table.header();
  for (const int row : rows)
    out << table.row(points, solutions, row);
}

} // namespace lrfsi
