#pragma once

#include <lrfsi/fsi/settings.h>

// The subsections that the user names: Variables, "Region name" and "Boundary name".

namespace lrfsi {

void declare_sections(ParameterTable &table, FsiSettings &settings);

/// The binding of a key that takes a number, a list, linspace or geomspace.
ParameterTable::Binding value_list(std::string &text, const Bounds &bounds);

/// Such as "Boundary inlet/Pressure", for the `name` Pressure.
std::string key_in(const BoundarySection &section, const std::string &name);
std::string key_in(const RegionSection &section, const std::string &name);

constexpr const char *geometry_reshape_key = "Geometry/Reshape";
ParameterTable::Binding reshape_binding(ParameterTable &table, std::string &text);

/// Whether a section only moves its part, which so keeps the material or condition that it has.
bool only_reshapes(const RegionSection &region);
bool only_reshapes(const BoundarySection &section);

/// Throws SettingError if the keys of a section do not fit each other.
void require_consistent_sections(const FsiSettings &settings);

/// The key Displacement taken apart.
struct GivenDisplacement {
  std::string formulas; ///< with 0 for each free component
  std::vector<bool> is_free;
};
GivenDisplacement given_displacement(const BoundarySection &section);

/// Each key Reshape that is set, with its formula.
std::vector<std::pair<std::string, std::string>> reshape_formulas(const FsiSettings &settings);

/// Each formula that is set, by its key.
std::vector<std::pair<std::string, std::string>> all_formulas(const FsiSettings &settings);

} // namespace lrfsi
