#pragma once

#include "fsi/assembly/patches.h"

// The geometry of a patch for eight shapes at once. With w = x - X, F = I + grad w on the mesh as
// drawn, and the drawn cell's Jacobian J_0:
//
//   J^-1 = J_0^-1 F^-1,   dx = det F dX,   n da = det F F^-T N dA.

namespace lrfsi {

/// Sets `sites` to those of `patch` on the shapes of `coefficients`, and lowers `least_ratio` to
/// the smallest det F.
void reshape_sites(const Patches &patches, const Patch &patch, const Lanes *coefficients,
                   BasicSite<Lanes> *sites, Lanes &least_ratio);

/// Adds the stabilization of the reshaped cell with these `sites` to the `sums` at its nodes, which
/// are indexed like the halo; see Element::stabilization.
void stabilize_reshaped(const Element &element, const Patch &patch, const BasicSite<Lanes> *sites,
                        const Lanes *coefficients, const Lanes *pressures, Lanes *sums);

/// A copy of `patch` on the shape of one sample.
Patch reshaped_patch(const Patches &patches, const Patch &patch, const Vector &coefficients);

} // namespace lrfsi
