#pragma once

#include "fsi/domain.h"

// Faults that would give a singular matrix or a quietly wrong answer. Each throws InputError.

namespace lrfsi {

/// Fluid and solid that touch must share their nodes.
void require_shared_interface(const CoarseMesh &mesh, const std::vector<Medium> &media,
                              const FaceNeighbours &faces);

/// Slip faces must be flat, and meet in one plane or at a clear edge.
void require_flat_slip_faces(const Domain &domain);

/// No piece of solid may be free to move as a rigid body.
void require_held_solids(const Domain &domain);

} // namespace lrfsi
