#pragma once

#include "fsi/assembly/patches.h"

namespace lrfsi {

/// Add the Jacobian at `state` to `matrix`, which has the pattern of make_sparsity_pattern.
void assemble_jacobian(const Patches &patches, const Vector &state, const OldStates &old,
                       const Vector &coefficients, Linearization linearization, Media media,
                       SparseMatrix &matrix);

/// Where on this rank the volume ratio det F is smallest.
struct Squeeze {
  double volume_ratio = HUGE_VAL;
  const FineMesh::Cell *cell = nullptr;
};
Squeeze find_worst_squeeze(const Patches &patches, const Vector &state, Media media);

} // namespace lrfsi
