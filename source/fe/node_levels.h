#pragma once

#include "fe/fine_mesh.h"
#include "linalg/multigrid/node_levels.h"

namespace lrfsi {

/// The levels of a mesh for multigrid. Below quadratic elements come linear ones on the same cells,
/// and below those linear ones with fewer and fewer refinements. `nodes` says which rank owns
/// which.
NodeLevels find_node_levels(const FineMesh &mesh, const Element &element,
                            const RowPartition &nodes);

} // namespace lrfsi
