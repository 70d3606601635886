#pragma once

#include "mesh/coarse_mesh.h"
#include "mesh/files/mesh_reading.h"

#include <lrfsi/fsi/settings.h>

#include <bitset>

namespace lrfsi {

enum class Medium { fluid, solid };

/// What a boundary is to the flow. At an inlet the velocity is given, and at an open end the
/// pressure.
enum class Flow { none, wall, inlet, open, slip };

/// The conditions on one boundary: a list of the section Boundaries, or a section of its own.
struct Boundary {
  std::string key; ///< to blame in a message
  Flow flow;
  std::bitset<3> holds; ///< the components of a solid's displacement that are given
  std::optional<BoundarySection> section = {};

  bool is(BoundaryType type) const { return section && section->type == type; }
  bool has_resistance() const { return section && !section->resistance.empty(); }

  /// The fluid's mesh is held wherever it does not slip.
  std::bitset<3> held_in(Medium medium) const {
    return medium == Medium::solid || flow == Flow::slip ? holds : std::bitset<3>().set();
  }
};

/// The key that lists the boundaries with this condition.
std::string condition_key(Condition condition);

/// One for each Condition, in that order, and then one for each section that has a type. Throws
/// SettingError.
std::vector<Boundary> make_boundaries(const BoundarySettings &settings, int dim);

/// For each face that the settings name, outer or inner, the index of its boundary in
/// make_boundaries. Throws SettingError for a face with two, and for a condition that has no
/// meaning on its face.
std::map<CoarseMesh::Face, int> assign_boundaries(CoarseMesh &mesh, const FaceNeighbours &faces,
                                                  const std::vector<Medium> &media,
                                                  const FsiSettings &settings, MeshReading reading);

} // namespace lrfsi
