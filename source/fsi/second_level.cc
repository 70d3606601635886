#include "fsi/second_level.h"

#include <lrfsi/base/errors.h>

#include <fmt/core.h>

namespace lrfsi {

FsiSettings second_level(FsiSettings settings) {
  settings.output.mesh_error = false;
  settings.geometry.refinements = std::abs(settings.geometry.refinements - 1);
  if (settings.linear_solver == LinearSolver::multigrid) // the level may be too coarse for it
    settings.linear_solver = LinearSolver::automatic;
  return settings;
}

std::unique_ptr<FsiProblem> make_second_level(const FsiSettings &second,
                                              const Communicator &communicator) {
  try {
    return std::make_unique<FsiProblem>(second, communicator);
  } catch (const InputError &error) {
    throw SettingError("Output/Mesh error",
                       fmt::format("it needs the case with Refinements = {} too, and there {}",
                                   second.geometry.refinements, error.what()));
  }
}

} // namespace lrfsi
