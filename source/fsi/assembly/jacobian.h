#pragma once

#include "fsi/assembly/patches.h"
#include "linalg/row_source.h"

namespace lrfsi {

/// Add the Jacobian at `state` to `matrix`, which has the pattern of make_sparsity_pattern.
void assemble_jacobian(const Patches &patches, const Vector &state, const OldStates &old,
                       const Vector &coefficients, Linearization linearization, Media media,
                       SparseMatrix &matrix);

/// Pass Newton's Jacobian to `use` as a source that assembles each chunk when it is read. The
/// prescribed rows are unit rows.
void read_jacobian_in_chunks(const Patches &patches, const Vector &state, const OldStates &old,
                             const Vector &coefficients,
                             const std::function<void(const RowSource &)> &use);

/// Where on this rank the volume ratio det F is smallest.
struct Squeeze {
  double volume_ratio = HUGE_VAL;
  const FineMesh::Cell *cell = nullptr;
};
Squeeze find_worst_squeeze(const Patches &patches, const Vector &state, Media media);

} // namespace lrfsi
