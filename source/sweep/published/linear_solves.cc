#include "sweep/published/linear_solves.h"

#include <lrfsi/base/timer.h>

#include <fmt/core.h>

namespace lrfsi {

Ellipse estimate_ellipse(SweepContext &context, const BatchJacobian &jacobians, const Batch &batch,
                         const Vector &reference) {
  const std::unique_ptr<ParametricProblem> coarse =
      context.equations.previous_step() == nullptr && !context.jacobian.uses_multigrid()
          ? context.equations.problem().coarsened()
          : nullptr;
  if (!coarse)
    return find_ellipse(jacobians, context.jacobian);
  const ScopedTimer timer("ellipse");
  const Equations equations(*coarse);
  const BatchJacobian coarse_jacobians(equations, batch, 0, Vector::Zero(equations.n_owned()),
                                       reference);
  FactorizedJacobian preconditioner(*coarse);
  preconditioner.factorize(coarse_jacobians.reference());
  const Ellipse ellipse = find_ellipse(coarse_jacobians, preconditioner, 14);
  log_line(fmt::format("Chebyshev  d = {:.3f}, c = {:.3f}{}, from the coarse mesh", ellipse.centre,
                       std::sqrt(std::abs(ellipse.focus_squared)),
                       ellipse.focus_squared < 0 ? "i" : ""));
  return ellipse;
}

} // namespace lrfsi
