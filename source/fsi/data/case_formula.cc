#include "fsi/data/case_formula.h"

#include "fsi/setup/parameters.h"
#include "fsi/setup/sections.h"
#include "input/formula_text.h"
#include "sweep/clusters.h"

#include <fmt/format.h>

#include <random>
#include <set>

namespace lrfsi {
namespace {

std::shared_ptr<const VectorExpression> parse_formula(const FsiSettings &settings,
                                                      const std::string &key,
                                                      const std::string &text) {
  FormulaScope scope{{}, settings.tables};
  for (const ParameterKey &parameter : all_parameter_keys(settings.parameters))
    scope.names.push_back(parameter.column());
  try {
    return std::make_shared<const VectorExpression>(text, scope);
  } catch (const InputError &error) {
    throw SettingError(key, error.what());
  }
}

} // namespace

CaseFormula::CaseFormula(const FsiSettings &settings, std::string key, const std::string &text,
                         Of arguments, int n_components, const Bounds &bounds)
    : settings_(&settings),
      key_(std::move(key)),
      components_(split_formulas(text)),
      bounds_(bounds),
      expression_(parse_formula(settings, key_, text)) {
  const int given = expression_->n_components();
  if (given != n_components)
    throw SettingError(
        key_,
        n_components == 1
            ? fmt::format("there are {} components; give one formula, without ;", given)
            : fmt::format("the mesh needs {} components, but there are {}; separate them by ;",
                          n_components, given));
  depends_on_place_ = expression_->uses("x") || expression_->uses("y") || expression_->uses("z");
  if (arguments == Of::parameters && (depends_on_place_ || depends_on_time()))
    throw SettingError(key_,
                       "a material constant is the same everywhere in its region and at all "
                       "times; remove x, y, z and t");
  if (arguments == Of::time && depends_on_place_)
    throw SettingError(key_, "this is one number for the whole boundary; remove x, y and z");
  const std::vector<ParameterKey> keys = all_parameter_keys(settings.parameters);
  for (int index = 0; index < static_cast<int>(keys.size()); ++index)
    if (expression_->uses(keys[index].column()))
      used_.push_back(index);
}

void CaseFormula::depend_on(const CaseFormula &other) {
  std::set<int> both(used_.begin(), used_.end());
  both.insert(other.used_.begin(), other.used_.end());
  used_.assign(both.begin(), both.end());
}

Vector CaseFormula::operator()(const std::vector<FormulaPoint> &points, const Trial &trial) const {
  const Vector shape = shape_weights_ ? shape_weights_(trial) : Vector();
  expression_->set_variables(trial.values);
  Vector values(points.size());
  for (int i = 0; i < values.size(); ++i) {
    Point place = points[i].place;
    if (shape.size() > 0 && points[i].shape_modes.size() > 0)
      place += points[i].shape_modes.lazyProduct(shape);
    try {
      values[i] = expression_->component(points[i].component, place, trial.time);
      if (!std::isfinite(values[i]))
        throw InputError("the value is not finite; correct the formula");
      if (values[i] <= bounds_.least || values[i] >= bounds_.greatest) // shown with few digits
        bounds_.check(values[i] == 0 ? 0 : std::stod(fmt::format("{:.6g}", values[i])));
      bounds_.check(values[i]);
    } catch (const InputError &error) {
      const std::string where =
          (depends_on_place_ ? " at " + describe_point(place, place.z() == 0 ? 2 : 3) : "") +
          describe(trial);
      throw SettingError(key_, (where.empty() ? "" : where.substr(1) + ", ") + error.what());
    }
  }
  return values;
}

std::vector<double> CaseFormula::arguments_of(const Trial &trial) const {
  std::vector<double> arguments{depends_on_time() ? trial.time : 0};
  for (const int index : used_)
    arguments.push_back(trial.values[index]);
  return arguments;
}

std::string CaseFormula::describe(const Trial &trial) const {
  const std::vector<ParameterKey> keys = all_parameter_keys(settings_->parameters);
  std::vector<std::string> values;
  values.reserve(used_.size());
  for (const int index : used_)
    values.push_back(fmt::format("{} = {:.6g}", keys[index].column(), trial.values[index]));
  return (depends_on_time() ? fmt::format(" at t = {:.6g}", trial.time) : "") +
         (values.empty() ? "" : fmt::format(" for {}", fmt::join(values, " and ")));
}

// Either pair of elastic constants follows from both rows of the other.
ParameterBox CaseFormula::used_range() const {
  if (!range_)
    range_ = ParameterBox::around(settings_->parameters.samples);
  ParameterBox box{range_->least, range_->least};
  const std::vector<ParameterKey> keys = all_parameter_keys(settings_->parameters);
  for (const int index : used_) {
    const int row = keys[index].row;
    const bool is_elastic = row == shear_modulus || row == first_lame_parameter;
    for (const int varied :
         is_elastic ? std::vector<int>{shear_modulus, first_lame_parameter} : std::vector<int>{row})
      box.greatest[varied] = range_->greatest[varied];
  }
  return box;
}

std::vector<Trial> CaseFormula::trials(const std::vector<double> &all_times,
                                       int most_samples) const {
  constexpr int most_corners = 256;
  constexpr int most_looked_at = 100'000;
  const ParameterSettings &parameters = settings_->parameters;
  const std::vector<double> times = depends_on_time() ? all_times : std::vector{0.};
  std::vector<Vector> points;
  std::set<std::vector<double>> seen;
  const auto add = [&](const Vector &sample) {
    if (Vector values = named_values(parameters, sample);
        seen.insert(arguments_of({0, values})).second)
      points.push_back(std::move(values));
  };
  const SampleSet corners = some_corners(used_range(), most_corners);
  for (int j = 0; j < corners.cols(); ++j)
    add(corners.col(j));
  const std::size_t n_corners = points.size();
  const Eigen::Index n_samples = depends_on_parameters() ? parameters.samples.cols() : 0;
  for (Eigen::Index j = 0; j < n_samples && points.size() < n_corners + most_samples;
       j += n_samples / most_looked_at + 1)
    add(parameters.samples.col(j));

  std::vector<Trial> trials;
  for (std::size_t i = 0; i < std::max(points.size(), times.size()); ++i)
    trials.push_back({times[i % times.size()], points[i % points.size()]});
  for (std::size_t i = 0; i < n_corners && times.size() > 1; ++i)
    trials.insert(trials.end(), {{times.front(), points[i]}, {times.back(), points[i]}});
  return trials;
}

std::vector<Trial> CaseFormula::random_trials(int count, unsigned seed) const {
  std::mt19937 random(seed); // its sequence is fixed by the standard, unlike a distribution's
  const auto fraction = [&] { return (static_cast<double>(random()) + 0.5) / 0x1p32; };
  const ParameterBox box = used_range();
  std::vector<Trial> trials;
  for (int i = 0; i < count; ++i) {
    Vector unit(box.n_parameters());
    std::generate(unit.begin(), unit.end(), [&] { return 2 * fraction() - 1; });
    trials.push_back({fraction() * settings_->time.end,
                      named_values(settings_->parameters, box.from_unit(unit))});
  }
  return trials;
}

std::vector<double> trial_times(const TimeSettings &time, bool as_loads) {
  constexpr int most_steps = 2000;
  std::set<double> times{0};
  for (int number = time.n_steps(); number > 0; number -= time.n_steps() / most_steps + 1) {
    times.insert(time.at(number).end_time);
    if (as_loads)
      times.insert(load_time(time.at(number)));
  }
  return {times.begin(), times.end()};
}

void complete_formulas(FsiSettings &settings) {
  settings.tables.clear();
  for (const auto &formula : all_formulas(settings)) {
    with_table_files(formula.second, [&](const std::string &file) {
      try {
        if (settings.tables.count(file) == 0)
          settings.tables.emplace(file, read_formula_table(file));
      } catch (const InputError &error) {
        throw SettingError(formula.first, error.what());
      }
      return file;
    });
    parse_formula(settings, formula.first, formula.second);
  }
}

bool is_used_in_formulas(const FsiSettings &settings, const std::string &name) {
  const auto formulas = all_formulas(settings);
  return std::any_of(formulas.begin(), formulas.end(), [&](const auto &formula) {
    return parse_formula(settings, formula.first, formula.second)->uses(name);
  });
}

} // namespace lrfsi
