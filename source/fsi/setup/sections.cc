#include "fsi/setup/sections.h"

#include "fsi/physics/materials/all.h"
#include "fsi/setup/parameters.h"
#include "input/bindings.h"
#include "input/formula_text.h"
#include "input/numbers.h"
#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace lrfsi {
namespace {

struct BoundaryKey {
  const char *name;
  std::string BoundarySection::*text;
  BoundaryType type;
  const char *description;
};

const std::vector<BoundaryKey> &boundary_keys() {
  using Section = BoundarySection;
  static const std::vector<BoundaryKey> keys{
      {"Velocity", &Section::velocity, BoundaryType::velocity,
       "Of an inlet or a sliding wall, in m/s, with ; between the components."},
      {"Flow rate", &Section::flow_rate, BoundaryType::flow_rate,
       "Into the domain through a flat inlet, in m^3/s, or in 2D m^2/s. It may not use x, y and "
       "z."},
      {"Pressure", &Section::pressure, BoundaryType::pressure,
       "In Pa, on an open end of the fluid or on the solid. Empty: 0."},
      {"Resistance", &Section::resistance, BoundaryType::pressure,
       "On the fluid: times the flux out, it adds to Pressure. It may not use x, y and z."},
      {"Traction", &Section::traction, BoundaryType::traction,
       "A dead load on the solid, in Pa of undeformed area, with ; between the components."},
      {"Displacement", &Section::displacement, BoundaryType::displacement,
       "In m, with ; between the components. On the solid a component may be the word free."},
      {"Stiffness", &Section::stiffness, BoundaryType::spring,
       "The traction against a displacement, in Pa/m. Empty: 0."},
      {"Damping", &Section::damping, BoundaryType::spring,
       "The traction against a velocity, in Pa s/m. Empty: 0."}};
  return keys;
}

const std::vector<std::pair<std::string, BoundaryType>> &boundary_types() {
  static const std::vector<std::pair<std::string, BoundaryType>> types{
      {"velocity", BoundaryType::velocity},         {"flow-rate", BoundaryType::flow_rate},
      {"pressure", BoundaryType::pressure},         {"traction", BoundaryType::traction},
      {"displacement", BoundaryType::displacement}, {"spring", BoundaryType::spring}};
  return types;
}

const std::string &type_name(BoundaryType type) {
  return boundary_types()[static_cast<int>(type)].first;
}

// One of `names`, or nothing.
ParameterTable::Binding optional_choice(const std::vector<std::string> &names,
                                        const std::function<void(int)> &choose,
                                        const std::function<std::string()> &write) {
  const std::string all = fmt::format("{}", fmt::join(names, " | "));
  const auto read = [=](const std::string &text) {
    const int best = text.empty() ? -1 : static_cast<int>(nearest(without_quotes(text), names));
    if (best >= 0 && comparable(names[best]) != comparable(without_quotes(text)))
      throw InputError(fmt::format("{} is not one of {}; did you mean \"{}\"?", in_quotes(text),
                                   all, names[best]));
    choose(best);
  };
  return {"One of " + all, read, write};
}

constexpr const char *reshape_of_part =
    "By how much each node of this part is moved, in m, before the flow starts. The rest of the "
    "mesh follows.";

void declare_variable(ParameterTable &table, Variable &variable) {
  table.add("Variables/" + variable.name, value_list(variable.values, Bounds::any()),
            "A parameter with a name of your own, for formulas. Empty: a column of Sample file.");
}

void declare_region(ParameterTable &table, RegionSection &region) {
  const auto choose = [&region](int i) { region.solid = i < 0 ? "" : material_names()[i]; };
  table.add(key_in(region, "Solid"),
            optional_choice(material_names(), choose, [&region] { return region.solid; }),
            "The material of this region. A key that is left out comes from Model or Parameters.");
  for (int index = 0; index < n_built_in_keys; ++index)
    if (const ParameterKey &key = parameter_keys()[index]; index != inflow_scale)
      table.add(key_in(region, key.name),
                formulas_with_tables(table, region.constants[index],
                                     "A formula of the variables and the parameters"),
                key.description);
  table.add(key_in(region, "Reshape"), reshape_binding(table, region.reshape), reshape_of_part);
}

void declare_boundary(ParameterTable &table, BoundarySection &section) {
  std::vector<std::string> names;
  for (const auto &type : boundary_types())
    names.push_back(type.first);
  const auto choose = [&section](int i) {
    section.type = i < 0 ? std::nullopt : std::optional(boundary_types()[i].second);
  };
  const auto write = [&section] { return section.type ? type_name(*section.type) : ""; };
  table.add(key_in(section, "Type"), optional_choice(names, choose, write),
            "The condition on a boundary that is in no list of Boundaries.");
  for (const BoundaryKey &key : boundary_keys())
    table.add(key_in(section, key.name),
              formulas_with_tables(table, section.*key.text,
                                   "Formulas of x, y, z, t, the variables and the parameters"),
              fmt::format("For Type = {}. {}", type_name(key.type), key.description));
  table.add(key_in(section, "Reshape"), reshape_binding(table, section.reshape), reshape_of_part);
}

// The keys of one section, as --print-parameters shows them.
template <class Section>
std::string describe_section(void (*declare)(ParameterTable &, Section &)) {
  Section example{"NAME"};
  ParameterTable table;
  declare(table, example);
  return table.to_text(true);
}

void require_consistent(const BoundarySection &section) {
  if (only_reshapes(section))
    return;
  if (!section.type)
    throw SettingError(key_in(section, "Type"),
                       "the type is missing; set it to velocity, flow-rate, pressure, traction, "
                       "displacement or spring");
  std::vector<std::string> own_keys;
  bool has_data = false;
  for (const BoundaryKey &key : boundary_keys()) {
    const bool is_set = !(section.*key.text).empty();
    if (is_set && key.type != section.type)
      throw SettingError(
          key_in(section, key.name),
          fmt::format("this key is for Type = {}, and Type = {} would ignore it; remove it",
                      type_name(key.type), type_name(*section.type)));
    has_data = has_data || is_set;
    if (key.type == section.type)
      own_keys.emplace_back(key.name);
  }
  if (!has_data && section.type != BoundaryType::pressure)
    throw SettingError(key_in(section, "Type"),
                       fmt::format("this type needs a value; set {}", fmt::join(own_keys, " or ")));
}

void require_consistent(const RegionSection &region) {
  const auto is_set = [&](int index) { return !region.constants[index].empty(); };
  if ((is_set(young_modulus) || is_set(poisson_ratio)) &&
      (is_set(shear_modulus) || is_set(first_lame_parameter)))
    throw SettingError(key_in(region, is_set(young_modulus) ? "Young modulus" : "Poisson ratio"),
                       "the solid is described in two ways; give either Shear modulus and First "
                       "Lame parameter, or Young modulus and Poisson ratio");
}

} // namespace

ParameterTable::Binding value_list(std::string &text, const Bounds &bounds) {
  const auto check = [bounds](const std::string &given) {
    for (const double value : parse_values(given).typed)
      bounds.check(value);
  };
  return checked_text(text,
                      "A number " + bounds.describe() +
                          ", a list \"a, b, c\", linspace(a, b, n) or geomspace(a, b, n)",
                      check);
}

void declare_sections(ParameterTable &table, FsiSettings &settings) {
  table.add_free_section(
      "Variables",
      [&table, &settings](const std::string &name) {
        require_free_name(name);
        declare_variable(table, settings.parameters.variables.emplace_back(Variable{name}));
      },
      describe_section(declare_variable));
  table.add_named_sections(
      "Region",
      [&table, &settings](const std::string &name) {
        declare_region(table, settings.regions.emplace_back(RegionSection{name}));
      },
      describe_section(declare_region));
  table.add_named_sections(
      "Boundary",
      [&table, &settings](const std::string &name) {
        declare_boundary(table, settings.boundaries.sections.emplace_back(BoundarySection{name}));
      },
      describe_section(declare_boundary));
}

std::string key_in(const BoundarySection &section, const std::string &name) {
  return fmt::format("Boundary {}/{}", section.name, name);
}

std::string key_in(const RegionSection &section, const std::string &name) {
  return fmt::format("Region {}/{}", section.name, name);
}

ParameterTable::Binding reshape_binding(ParameterTable &table, std::string &text) {
  return formulas_with_tables(
      table, text, "Formulas of x, y, z, the variables and the parameters, separated by ;");
}

bool only_reshapes(const RegionSection &region) {
  return !region.reshape.empty() && region.solid.empty() &&
         std::all_of(region.constants.begin(), region.constants.end(),
                     std::mem_fn(&std::string::empty));
}

bool only_reshapes(const BoundarySection &section) {
  return !section.reshape.empty() && !section.type &&
         std::all_of(boundary_keys().begin(), boundary_keys().end(),
                     [&](const BoundaryKey &key) { return (section.*key.text).empty(); });
}

void require_consistent_sections(const FsiSettings &settings) {
  for (const BoundarySection &section : settings.boundaries.sections)
    require_consistent(section);
  for (const RegionSection &region : settings.regions)
    require_consistent(region);
}

GivenDisplacement given_displacement(const BoundarySection &section) {
  std::vector<std::string> components = split_formulas(section.displacement);
  std::vector<bool> is_free;
  for (std::string &component : components) {
    is_free.push_back(comparable(component) == "free");
    if (is_free.back())
      component = "0";
  }
  return {fmt::format("{}", fmt::join(components, "; ")), is_free};
}

std::vector<std::pair<std::string, std::string>> reshape_formulas(const FsiSettings &settings) {
  std::vector<std::pair<std::string, std::string>> formulas;
  if (!settings.geometry.reshape.empty())
    formulas.emplace_back(geometry_reshape_key, settings.geometry.reshape);
  for (const RegionSection &region : settings.regions)
    if (!region.reshape.empty())
      formulas.emplace_back(key_in(region, "Reshape"), region.reshape);
  for (const BoundarySection &section : settings.boundaries.sections)
    if (!section.reshape.empty())
      formulas.emplace_back(key_in(section, "Reshape"), section.reshape);
  return formulas;
}

std::vector<std::pair<std::string, std::string>> all_formulas(const FsiSettings &settings) {
  std::vector<std::pair<std::string, std::string>> formulas = reshape_formulas(settings);
  const auto add = [&](const std::string &key, const std::string &text) {
    if (!text.empty())
      formulas.emplace_back(key, text);
  };
  add("Boundaries/Inflow velocity", settings.boundaries.inflow_velocity);
  for (const RegionSection &region : settings.regions)
    for (int index = 0; index < n_built_in_keys; ++index)
      add(key_in(region, parameter_keys()[index].name), region.constants[index]);
  for (const BoundarySection &section : settings.boundaries.sections)
    for (const BoundaryKey &key : boundary_keys())
      add(key_in(section, key.name), key.type == BoundaryType::displacement
                                         ? given_displacement(section).formulas
                                         : section.*key.text);
  return formulas;
}

} // namespace lrfsi
