#include "sweep/piece_builder.h"

#include <lrfsi/base/log.h>

namespace lrfsi {

void sweep_per_sample(SweepContext &context) {
  ProgressBar progress("Solving", context.n_samples());
  PieceBuilder pieces(context);
  Vector start = Vector::Zero(context.equations.n_owned());
  for (int sample = 0; sample < context.n_samples(); ++sample) {
    const SingleSolution solution =
        solve_by_newton(context.equations, context.jacobian, context.all_samples.subset({sample}),
                        context.settings.tolerance, start);
    if (solution.converged())
      start = solution.state;
    pieces.add(sample, solution);
    progress.advance();
  }
  pieces.flush();
}

} // namespace lrfsi
