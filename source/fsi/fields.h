#pragma once

#include "fsi/unknowns.h"
#include "io/vtu.h"

namespace lrfsi {

/// velocity, displacement, pressure (zero in the solid) and material (0 fluid, 1 solid) on the
/// undeformed cells.
CellFields cell_fields(const FineMesh &mesh, const Element &element, const Unknowns &unknowns,
                       const Vector &whole_state);

} // namespace lrfsi
