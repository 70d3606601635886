#pragma once

#include "fsi/setup/domain.h"

// A slip wall has v . n = 0 at its nodes. Faces that meet at less than 24 degrees make one wall,
// and at a sharper edge a node has the normals of both sides. On a curved wall, a node gets the
// mean normal of its faces, weighted by their areas (Engelman, Sani and Gresho, 1982). With a
// normal for each face it would stick rather than slip.

namespace lrfsi {

/// Sets Side::is_curved_slip on the walls that are not flat. Returns the angle by which the normals
/// of the solid's slip faces may be off, from rounding or from a curve.
double mark_curved_slip_walls(Domain &domain);

/// For each node of the slip walls, and for each wall that it is on, the faces of that wall there.
std::map<int, std::vector<std::vector<NodeOfFace>>> slip_walls_at_nodes(const RefinedDomain &domain,
                                                                        bool with_flat_ones);

/// For each node of the curved slip walls, the unit normal of each wall that it is on.
std::multimap<int, Point> normals_of_curved_walls(const RefinedDomain &domain);

} // namespace lrfsi
