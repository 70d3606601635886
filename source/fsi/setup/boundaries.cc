#include "fsi/setup/boundaries.h"

#include "fsi/setup/groups.h"
#include "fsi/setup/sections.h"
#include "input/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace lrfsi {
namespace {

const std::bitset<3> all_components = std::bitset<3>().set();

Boundary boundary_of(const BoundarySection &section, int dim) {
  const std::string key = key_in(section, "Type");
  if (section.type == BoundaryType::velocity || section.type == BoundaryType::flow_rate)
    return {key, Flow::inlet, all_components, section};
  if (section.type != BoundaryType::displacement)
    return {key, section.type == BoundaryType::pressure ? Flow::open : Flow::none, {}, section};
  const std::vector<bool> is_free = given_displacement(section).is_free;
  if (static_cast<int>(is_free.size()) != dim)
    throw SettingError(
        key_in(section, "Displacement"),
        fmt::format("the mesh needs {} components, but there are {}; separate them by ;", dim,
                    is_free.size()));
  Boundary boundary{key, Flow::wall, all_components, section};
  for (int k = 0; k < dim; ++k)
    boundary.holds[k] = !is_free[k];
  return boundary;
}

// The faces of a boundary by what lies beside them, each as a side of one cell.
struct SortedFaces {
  std::vector<FaceOfCell> outside_fluid;
  std::vector<FaceOfCell> outside_solid;
  std::vector<FaceOfCell> within_fluid;
  std::vector<FaceOfCell> within_solid;
  std::vector<FaceOfCell> on_interface;
};

class BoundaryAssignment {
public:
  BoundaryAssignment(CoarseMesh &mesh, const FaceNeighbours &faces,
                     const std::vector<Medium> &media, const FsiSettings &settings,
                     MeshReading reading)
      : mesh_(mesh),
        faces_(faces),
        media_(media),
        wanted_(settings.model.media),
        reading_(reading),
        boundaries_(make_boundaries(settings.boundaries, mesh.dim)) {
    for (const auto &[face, sides] : faces)
      n_interface_faces_ += media[sides.front().cell] != media[sides.back().cell] ? 1 : 0;
    for (int index = 0; index < n_conditions; ++index)
      for (const std::string &word : settings.boundaries.names[index])
        assign_listed(word, index);
    for (int index = n_conditions; index < static_cast<int>(boundaries_.size()); ++index)
      assign_section(index);
  }

  std::map<CoarseMesh::Face, int> assigned;

private:
  SortedFaces sorted_faces(const std::string &word, int index) const {
    SortedFaces sorted;
    for (const CoarseMesh::Face &face :
         find_boundary(mesh_, word, boundaries_[index].key, reading_)) {
      const auto found = faces_.find(face);
      if (found == faces_.end())
        continue;
      const std::vector<FaceOfCell> &sides = found->second;
      const bool is_fluid = media_[sides[0].cell] == Medium::fluid;
      if (sides.size() == 1)
        (is_fluid ? sorted.outside_fluid : sorted.outside_solid).push_back(sides[0]);
      else if (media_[sides[0].cell] != media_[sides[1].cell])
        sorted.on_interface.push_back(sides[0]);
      else
        (is_fluid ? sorted.within_fluid : sorted.within_solid).push_back(sides[0]);
    }
    return sorted;
  }

  void claim(const std::vector<FaceOfCell> &sides, int index) {
    for (const FaceOfCell &side : sides)
      if (const int other =
              assigned.emplace(mesh_.face(side.cell, side.number), index).first->second;
          other != index) {
        const Boundary &first = boundaries_[other];
        throw SettingError(
            boundaries_[index].key,
            fmt::format("{} has two conditions: it is also in {}; list it once",
                        describe_face(mesh_, side),
                        first.section ? "subsection Boundary " + first.section->name : first.key));
      }
  }

  // A baffle that shares its nodes would let the fluid through.
  void refuse_within_medium(const std::vector<FaceOfCell> &sides, const std::string &word,
                            int index) const {
    if (!sides.empty())
      throw SettingError(
          boundaries_[index].key,
          fmt::format(
              "{} has a face at {} between two cells of one medium, where this condition has "
              "no effect; take it out of that boundary, or give each side its own nodes",
              in_quotes(word),
              describe_point(mesh_.face_centre(sides[0].cell, sides[0].number), mesh_.dim)));
  }

  // A Wall holds a solid on inner faces too. But the whole interface is listed only by mistake, and
  // a boundary with outer faces often has the interface in it by chance.
  void assign_listed(const std::string &word, int index) {
    const SortedFaces faces = sorted_faces(word, index);
    const bool is_outer = !faces.outside_fluid.empty() || !faces.outside_solid.empty();
    const bool is_wall = static_cast<Condition>(index) == Condition::wall;
    const bool holds_inside =
        is_wall &&
        (!faces.within_solid.empty() ||
         (!faces.on_interface.empty() && faces.on_interface.size() < n_interface_faces_));
    if (!is_outer && !holds_inside)
      throw SettingError(boundaries_[index].key,
                         in_quotes(word) +
                             " is not on the outside of the mesh; remove it, since the "
                             "interface follows from the regions and takes no condition");
    claim(faces.outside_fluid, index);
    claim(faces.outside_solid, index);
    if (reading_ != MeshReading::checked)
      return;
    refuse_within_medium(faces.within_fluid, word, index);
    if (!is_wall)
      refuse_within_medium(faces.within_solid, word, index);
    claim(faces.within_solid, index);
    if (!is_outer)
      claim(faces.on_interface, index);
    else if (is_wall && !faces.on_interface.empty() && wanted_ != Media::fluid)
      mesh_.warnings.push_back(
          fmt::format("has faces of the wall {} on the interface, where the solid stays free to "
                      "move. To hold it "
                      "there, give that boundary a subsection with Type = displacement",
                      in_quotes(word)));
  }

  void require_right_medium(const Boundary &boundary, const SortedFaces &faces) const {
    const BoundarySection &section = *boundary.section;
    const auto refuse = [&](const std::string &key, const std::vector<FaceOfCell> &sides,
                            const std::string &reason) {
      if (!sides.empty())
        throw SettingError(key_in(section, key), describe_face(mesh_, sides[0]) + reason);
    };
    if (boundary.flow == Flow::none)
      refuse("Type", faces.outside_fluid,
             " belongs to the fluid, and this load is for solids; use pressure or velocity there");
    if (boundary.flow == Flow::inlet && wanted_ != Media::fluid)
      refuse("Type", faces.on_interface,
             " is on the interface, where the fluid follows the solid; use displacement there");
    if (boundary.flow == Flow::inlet && faces.outside_fluid.empty() && faces.on_interface.empty())
      refuse("Type", faces.outside_solid,
             " belongs to the solid, and this type is for fluids; use displacement there");
    for (const auto *sides : {&faces.outside_solid, &faces.on_interface})
      if (boundary.has_resistance() && faces.outside_fluid.empty())
        refuse("Resistance", *sides,
               " belongs to the solid, through which nothing flows; remove it");
    const std::string reason =
        " is a wall of the fluid, which needs every component; for a plane of symmetry use Slip";
    if (boundary.flow == Flow::wall && !boundary.holds.all())
      refuse("Displacement", faces.outside_fluid, reason);
    if (boundary.flow == Flow::wall && !boundary.holds.all() && wanted_ == Media::fluid)
      refuse("Displacement", faces.on_interface, reason);
  }

  void assign_section(int index) {
    const Boundary &boundary = boundaries_[index];
    const std::string &word = boundary.section->name;
    const SortedFaces faces = sorted_faces(word, index);
    refuse_within_medium(faces.within_fluid, word, index);
    if (boundary.flow == Flow::inlet || boundary.flow == Flow::open)
      refuse_within_medium(faces.within_solid, word, index);
    require_right_medium(boundary, faces);
    const std::size_t n_before = assigned.size();
    for (const auto *sides :
         {&faces.outside_fluid, &faces.outside_solid, &faces.within_solid, &faces.on_interface})
      claim(*sides, index);
    if (assigned.size() == n_before)
      throw SettingError(boundary.key,
                         in_quotes(word) + " has no face of a cell; correct the mesh");
  }

  CoarseMesh &mesh_;
  const FaceNeighbours &faces_;
  const std::vector<Medium> &media_;
  Media wanted_;
  MeshReading reading_;
  std::vector<Boundary> boundaries_;
  std::size_t n_interface_faces_ = 0;
};

} // namespace

std::string condition_key(Condition condition) {
  constexpr std::array<const char *, n_conditions> names{"Inflow",   "Outflow", "Wall",
                                                         "Obstacle", "Slip",    "Free"};
  return std::string("Boundaries/") + names[static_cast<int>(condition)];
}

std::vector<Boundary> make_boundaries(const BoundarySettings &settings, int dim) {
  std::vector<Boundary> boundaries{{condition_key(Condition::inflow), Flow::inlet, all_components},
                                   {condition_key(Condition::outflow), Flow::open, all_components},
                                   {condition_key(Condition::wall), Flow::wall, all_components},
                                   {condition_key(Condition::obstacle), Flow::wall, all_components},
                                   {condition_key(Condition::slip), Flow::slip, {}},
                                   {condition_key(Condition::free), Flow::none, {}}};
  for (const BoundarySection &section : settings.sections)
    if (!only_reshapes(section))
      boundaries.push_back(boundary_of(section, dim));
  return boundaries;
}

std::map<CoarseMesh::Face, int> assign_boundaries(CoarseMesh &mesh, const FaceNeighbours &faces,
                                                  const std::vector<Medium> &media,
                                                  const FsiSettings &settings,
                                                  MeshReading reading) {
  return BoundaryAssignment(mesh, faces, media, settings, reading).assigned;
}

} // namespace lrfsi
