#pragma once

#include <lrfsi/fsi/settings.h>

// The two halves of `complete`, for a program that refuses too many samples before they are made.

namespace lrfsi {

/// Returns fewest_samples(), which has checked their limit.
long complete_all_but_samples(FsiSettings &settings, const ParameterTable &table);
void complete_samples(FsiSettings &settings, const ParameterTable &table);

/// Whether the equations are linear in the unknowns, with all regions and boundaries.
bool is_linear(const FsiSettings &settings);

/// For a `program` other than step-fsi, which has one group, a direct solver and one mesh. Throws
/// SettingError if the case asks for multigrid or for the mesh's error.
void restrict_to_plain_solves(FsiSettings &settings, const std::string &program);

} // namespace lrfsi
