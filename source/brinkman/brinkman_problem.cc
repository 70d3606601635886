#include "brinkman/brinkman_problem.h"

#include "base/index_limits.h"
#include "base/memory.h"

#include <lrfsi/base/log.h>
#include <lrfsi/base/runtime.h>

namespace lrfsi {
namespace {

// Refuses the keys that do not apply to this problem, and fills in the default inflow.
BoxOrFile checked_box(StochasticSettings &settings) {
  if (!settings.mesh.file.empty())
    throw SettingError("Mesh/Mesh file",
                       "stokes-brinkman is solved on a box; shape the flow with "
                       "Inverse permeability instead");
  if (settings.method != StochasticMethod::low_rank)
    throw SettingError("Solver/Method", "stokes-brinkman is solved in low rank only");
  if (settings.field.standard_deviation >= settings.field.mean)
    throw SettingError(
        "Random field/Standard deviation",
        fmt::format("with {} the viscosity can fall to zero or below; it must be less "
                    "than the Mean, {}",
                    settings.field.standard_deviation, settings.field.mean));
  if (settings.source != "1")
    throw SettingError("Model/Source",
                       "stokes-brinkman has no source but the control; remove this key");
  if (settings.field.kernel != Kernel::exponential ||
      settings.field.correlation_lengths != std::vector{1.})
    throw SettingError(settings.field.kernel != Kernel::exponential
                           ? "Random field/Kernel"
                           : "Random field/Correlation length",
                       "the viscosity is one random number, not a field; remove this key");
  settings.field.terms = 1;
  BoxOrFile box(settings, 0);
  if (settings.inflow_velocity.empty()) {
    const double low = settings.mesh.lower_corner[1];
    const double high = settings.mesh.upper_corner[1];
    settings.inflow_velocity =
        fmt::format("(y - ({})) * ({} - y) / {}; 0{}", low, high, (high - low) * (high - low),
                    box.dim() == 3 ? "; 0" : "");
  }
  return box;
}

// Estimates the memory, refuses a problem that is too large, and resolves `Block solver = auto`.
// The rank of the solution is not known yet, so the estimate assumes a typical one of 50.
double plan_brinkman_memory_mb(StochasticSettings &settings, const BoxOrFile &box) {
  const int dim = box.dim();
  const double unknowns = dim * box.n_nodes(2) + box.n_nodes(1);
  const double for_lu =
      8e-6 * unknowns * (dim == 2 ? 6 * 20 * std::log2(unknowns) : 3 * 22 * std::cbrt(unknowns));
  const double for_rest = 8e-6 * unknowns * (10 * std::pow(4.3, dim) + 50 * 50);
  const double for_cores = 8e-6 * Communicator().size() * 1e4 *
                           (settings.n_times() + 100 * (settings.field.chaos_degree + 1));
  if (settings.block_solver == BlockSolver::automatic)
    settings.block_solver = for_lu + for_rest < 0.7 * total_memory_mb(Communicator())
                                ? BlockSolver::mumps
                                : BlockSolver::amg;
  const double for_space =
      for_rest + (settings.block_solver == BlockSolver::amg ? for_rest / 2 : for_lu);
  const double all = 150. * Communicator().size() + for_space + for_cores;
  require_memory(Communicator(), all, for_space > for_cores ? box.size_key() : "Time/Steps",
                 fmt::format("{:.3g} unknowns and {} steps", unknowns, settings.steps),
                 "use a coarser mesh, or fewer steps");
  require_countable_matrix(unknowns, std::pow(4, dim) * unknowns, Communicator().size(),
                           box.size_key());
  return all;
}

} // namespace

BrinkmanProblem::BrinkmanProblem(StochasticSettings &settings)
    : BrinkmanProblem(settings, checked_box(settings)) {}

BrinkmanProblem::BrinkmanProblem(StochasticSettings &settings, const BoxOrFile &box)
    : settings(settings),
      memory_mb(plan_brinkman_memory_mb(settings, box)),
      space(box.make_space(NodalSpace::Kind::taylor_hood)),
      chaos(1, settings.field.chaos_degree),
      matrices(space, settings),
      target(settings.target.empty() ? std::nullopt
                                     : std::optional(integrate_formula(
                                           "Control/Target", settings.target, space, settings))) {}

void BrinkmanProblem::describe() const {
  const int dim = space.element().dim();
  log_line(fmt::format(
      "Mesh       {} cells in {}D, {} values of the velocity, {} unknowns; memory "
      "estimate {:.0f} MB",
      space.mesh().n_cells(), dim, dim * space.mesh().n_nodes(), space.rows().n_rows(), memory_mb));
  log_line(fmt::format(
      "Tensor     {} times and {} chaos polynomials; Stokes blocks by {}", settings.n_times(),
      chaos.size(), settings.block_solver == BlockSolver::amg ? "multigrid" : "a direct solver"));
}

} // namespace lrfsi
