#pragma once

#include "krylov/true_residual.h"

namespace lrfsi {

/// A fixed number of steps x += P^-1 (b - A x) from zero. That is a linear map of b, up to
/// truncation, and so can serve as a preconditioner.
template <class Space>
typename Space::Element richardson(const LinearSystem<Space> &system, int n_steps) {
  auto x = system.precondition(system.right_hand_side);
  for (int step = 1; step < n_steps; ++step) {
    system.space.truncate_direction(x);
    auto residual = residual_of(system, x);
    system.space.truncate_residual(residual);
    system.space.axpy(x, 1, system.precondition(residual));
  }
  return x;
}

} // namespace lrfsi
