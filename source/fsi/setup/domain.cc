#include "fsi/setup/domain.h"

#include "fsi/checks/domain_checks.h"
#include "fsi/setup/groups.h"
#include "fsi/setup/parameters.h"
#include "fsi/setup/sections.h"
#include "fsi/setup/slip_walls.h"
#include "fsi/shapes/shapes.h"
#include "input/text.h"
#include "mesh/files/mesh_file.h"
#include "mesh/simplices.h"

#include <fmt/format.h>

#include <optional>
#include <set>

namespace lrfsi {
namespace {

std::vector<Medium> assign_media(const CoarseMesh &mesh, const GeometrySettings &geometry,
                                 MeshReading reading) {
  std::vector<std::optional<Medium>> assigned(mesh.cells.size());
  const auto assign = [&](const std::vector<std::string> &words, Medium medium,
                          const std::string &key) {
    for (const std::string &word : words)
      for (const int cell : find_region(mesh, word, key, reading)) {
        if (assigned[cell].value_or(medium) != medium)
          throw SettingError(key,
                             describe_cell(mesh, cell) + " is both fluid and solid; list it once");
        assigned[cell] = medium;
      }
  };
  assign(geometry.fluid_regions, Medium::fluid, "Geometry/Fluid regions");
  assign(geometry.solid_regions, Medium::solid, "Geometry/Solid regions");

  std::vector<Medium> media(mesh.cells.size());
  for (int cell = 0; cell < static_cast<int>(media.size()); ++cell) {
    if (!assigned[cell])
      throw SettingError(
          "Geometry/Fluid regions",
          describe_cell(mesh, cell) +
              " is neither fluid nor solid; list its region in Fluid regions or in Solid regions");
    media[cell] = *assigned[cell];
  }
  return media;
}

void require_keys_of_own_medium(const RegionSection &region, const std::set<Medium> &media) {
  const auto require = [&](const std::string &name, const std::string &value, Medium medium) {
    if (!value.empty() && media.count(medium) == 0)
      throw SettingError(key_in(region, name),
                         fmt::format("the region has no {}, so this key would have no effect; "
                                     "remove it",
                                     medium == Medium::fluid ? "fluid" : "solid"));
  };
  require("Solid", region.solid, Medium::solid);
  for (int index = 0; index < n_built_in_keys; ++index)
    require(parameter_keys()[index].name, region.constants[index],
            index == kinematic_viscosity || index == fluid_density ? Medium::fluid : Medium::solid);
}

std::vector<int> assign_materials(const Domain &domain, const std::deque<RegionSection> &regions) {
  std::vector<int> materials(domain.media.size());
  for (int material = 1; material <= static_cast<int>(regions.size()); ++material) {
    const RegionSection &region = regions[material - 1];
    const std::string key = "Region " + region.name + '/';
    if (only_reshapes(region))
      continue;
    std::set<Medium> media;
    for (const int cell : find_region(domain.mesh, region.name, key)) {
      if (materials[cell] != 0 && materials[cell] != material)
        throw SettingError(
            key, fmt::format("{} is also in subsection Region {}; describe it once",
                             describe_cell(domain.mesh, cell), regions[materials[cell] - 1].name));
      materials[cell] = material;
      media.insert(domain.media[cell]);
    }
    require_keys_of_own_medium(region, media);
  }
  return materials;
}

bool is_kept(const Domain &domain, int cell, Media wanted) {
  return wanted == Media::both || (wanted == Media::fluid) == (domain.media[cell] == Medium::fluid);
}

Domain::Side outer_side(const Domain &domain, const FaceOfCell &side, std::optional<int> boundary) {
  if (!boundary)
    throw SettingError("Boundaries/Wall",
                       describe_face(domain.mesh, side) +
                           " has no condition; list its boundary in one of Inflow, Outflow, Wall, "
                           "Obstacle, Slip and Free, or give it a subsection Boundary");
  if (static_cast<Condition>(*boundary) == Condition::free &&
      domain.media[side.cell] == Medium::fluid)
    throw SettingError(condition_key(Condition::free),
                       describe_face(domain.mesh, side) +
                           " belongs to the fluid; Free is for solids, and an open end of the "
                           "fluid is an Outflow");
  return {side.cell, side.number, *boundary, *boundary == static_cast<int>(Condition::obstacle)};
}

// Without the solid the interface is an obstacle, which is rigid unless its motion is given.
// Without the fluid it is free, unless it is held or loaded.
Domain::Side bared_side(const Domain &domain, const FaceOfCell &side, std::optional<int> boundary) {
  if (domain.media[side.cell] == Medium::solid)
    return {side.cell, side.number, boundary.value_or(static_cast<int>(Condition::free)), false};
  const bool is_given = boundary && (domain.boundaries[*boundary].flow == Flow::wall ||
                                     domain.boundaries[*boundary].flow == Flow::inlet);
  return {side.cell, side.number, is_given ? *boundary : static_cast<int>(Condition::obstacle),
          true};
}

void sort_faces(Domain &domain, const FaceNeighbours &faces,
                const std::map<CoarseMesh::Face, int> &assigned, Media wanted) {
  for (const auto &[face, sides] : faces) {
    const auto found = assigned.find(face);
    const auto boundary = found == assigned.end() ? std::nullopt : std::optional(found->second);
    FaceOfCell side = sides.front();
    FaceOfCell other = sides.back();
    if (wanted == Media::fluid ? domain.media[side.cell] == Medium::solid
                               : domain.media[side.cell] == Medium::fluid)
      std::swap(side, other); // so that `side` is kept, and is the solid's if both are
    if (!is_kept(domain, side.cell, wanted))
      continue;
    if (sides.size() == 1) {
      domain.outer_faces[face] = outer_side(domain, side, boundary);
    } else if (!is_kept(domain, other.cell, wanted)) {
      domain.outer_faces[face] = bared_side(domain, side, boundary);
    } else {
      if (boundary)
        domain.inner_faces[face] = {side.cell, side.number, *boundary, false};
      if (domain.media[side.cell] != domain.media[other.cell])
        domain.interface.push_back(other);
    }
  }
}

void note_dropped_faces(Domain &domain, const RegionSection &region, Media wanted) {
  const CoarseMesh &mesh = domain.mesh;
  std::vector<CoarseMesh::Face> &faces = domain.dropped_faces[region.name];
  for (const int cell : find_region(mesh, region.name, key_in(region, "Reshape")))
    for (int face = 0; face < mesh.reference().n_faces() && !is_kept(domain, cell, wanted); ++face)
      faces.push_back(mesh.face(cell, face));
}

// Drop the cells of the medium that is not wanted.
void keep_cells(Domain &domain, Media wanted) {
  CoarseMesh &mesh = domain.mesh;
  std::vector<int> kept;
  for (int cell = 0; cell < static_cast<int>(mesh.cells.size()); ++cell)
    if (is_kept(domain, cell, wanted))
      kept.push_back(cell);
  if (kept.empty())
    throw SettingError("Model/Media", "the mesh has no cells of this medium; set it to both");
  std::vector<int> new_index(mesh.cells.size(), -1);
  for (std::size_t i = 0; i < kept.size(); ++i) {
    new_index[kept[i]] = static_cast<int>(i);
    mesh.cells[i] = mesh.cells[kept[i]];
    domain.media[i] = domain.media[kept[i]];
    domain.materials[i] = domain.materials[kept[i]];
  }
  if (mesh.simplex_counts) // about
    *mesh.simplex_counts *=
        static_cast<double>(kept.size()) / static_cast<double>(mesh.cells.size());
  mesh.cells.resize(kept.size());
  domain.media.resize(kept.size());
  domain.materials.resize(kept.size());
  for (auto &region : mesh.regions) {
    std::vector<int> &cells = region.members;
    std::transform(cells.begin(), cells.end(), cells.begin(), [&](int i) { return new_index[i]; });
    cells.erase(std::remove(cells.begin(), cells.end(), -1), cells.end());
  }
  if (mesh.curved_geometry)
    mesh.curved_geometry = [whole = mesh.curved_geometry, kept](int cell, const Point &reference) {
      return whole(kept[cell], reference);
    };
  for (auto *faces : {&domain.outer_faces, &domain.inner_faces})
    for (auto &[face, side] : *faces)
      side.cell = new_index[side.cell];
}

CoarseMesh mesh_of(const FsiSettings &settings, MeshReading reading) {
  constexpr std::array<double, 4> units_in_a_metre{1, 1e2, 1e3, 1e6};
  const GeometrySettings &geometry = settings.geometry;
  const bool as_simplices = settings.model.elements == Elements::p2_p1;
  if (geometry.shape == Shape::file)
    return read_mesh(
        geometry.mesh_bytes, geometry.mesh_file,
        {reading, as_simplices, units_in_a_metre[static_cast<int>(geometry.mesh_unit)]});
  CoarseMesh mesh = built_in_shape(geometry.shape).mesh;
  if (!as_simplices)
    return mesh;
  // Lopsided cuts around the solid would give it a lift of their own.
  Eigen::AlignedBox3d solid;
  for (const int cell : find_region(mesh, "solid", "Geometry/Shape"))
    solid.extend(mesh.cell_centre(cell));
  return cut_into_simplices(mesh, solid.center());
}

// A refined face inherits one number, which is the index of its boundary above these bits.
enum FaceBits { obstacle_bit = 1, curved_slip_bit = 2, first_boundary_bit = 4 };

} // namespace

bool Domain::has(Medium medium) const {
  return std::count(media.begin(), media.end(), medium) > 0;
}

std::unique_ptr<const FineMesh> Domain::refined(int refinements, const Element &element) const {
  return FineMesh::create(mesh,
                          {[&](int cell) { return static_cast<int>(media[cell]); },
                           [&](const CoarseMesh::Face &face) {
                             const Side &side = outer_faces.at(face);
                             return first_boundary_bit * side.boundary +
                                    (side.is_obstacle ? obstacle_bit : 0) +
                                    (side.is_curved_slip ? curved_slip_bit : 0);
                           }},
                          refinements, element);
}

Domain make_domain(CoarseMesh coarse_mesh, const FsiSettings &settings, MeshReading reading) {
  Domain domain{std::move(coarse_mesh)};
  CoarseMesh &mesh = domain.mesh;
  domain.media = assign_media(mesh, settings.geometry, reading);
  const FaceNeighbours faces = mesh.face_neighbours();
  if (reading == MeshReading::checked)
    require_shared_interface(mesh, domain.media, faces);
  std::vector<bool> is_solid(domain.media.size());
  for (std::size_t cell = 0; cell < is_solid.size(); ++cell)
    is_solid[cell] = domain.media[cell] == Medium::solid;
  add_implied_groups(mesh, faces, is_solid);

  domain.materials = assign_materials(domain, settings.regions);
  if (settings.model.media != Media::solid)
    require_separate_fluids(domain, faces, settings.regions);
  domain.boundaries = make_boundaries(settings.boundaries, mesh.dim);
  sort_faces(domain, faces, assign_boundaries(mesh, faces, domain.media, settings, reading),
             settings.model.media);
  for (const RegionSection &region : settings.regions)
    if (!region.reshape.empty())
      note_dropped_faces(domain, region, settings.model.media);
  keep_cells(domain, settings.model.media);

  const double slip_tilt = mark_curved_slip_walls(domain);
  // In time, its inertia holds a solid.
  if (settings.time.end == 0 || settings.time.start == TimeStart::stationary)
    require_held_solids(domain, reading == MeshReading::checked ? slip_tilt : 0);
  return domain;
}

Domain read_domain(const FsiSettings &settings, MeshReading reading) {
  Domain domain = make_domain(mesh_of(settings, reading), settings, reading);
  if (const int given = static_cast<int>(settings.model.gravity.size());
      given != 0 && given != domain.mesh.dim)
    throw SettingError(
        "Model/Gravity",
        fmt::format("there are {} components, but the mesh needs {}; use decimal points", given,
                    domain.mesh.dim));
  return domain;
}

RefinedDomain::RefinedDomain(const Domain &coarse, const FineMesh &mesh, const Element &element)
    : coarse(coarse), mesh(mesh), element(element) {
  for (const FineMesh::OuterFace &face : mesh.outer_faces)
    faces.push_back({{face.cell, face.face_number},
                     &coarse.boundaries[face.boundary / first_boundary_bit],
                     medium_of(mesh.cells[face.cell]),
                     (face.boundary & obstacle_bit) != 0,
                     (face.boundary & curved_slip_bit) != 0});
  std::vector<FaceOfCell> sides;
  std::vector<const Boundary *> boundaries;
  for (const auto &[face, side] : coarse.inner_faces) {
    sides.push_back({side.cell, side.face_number});
    boundaries.push_back(&coarse.boundaries[side.boundary]);
  }
  for (const auto &[face, side] : mesh.refine_sides(coarse.mesh, sides))
    faces.push_back({face, boundaries[side], Medium::solid, false});
}

std::vector<int> RefinedDomain::nodes_on(const FaceOfCell &face) const {
  std::vector<int> nodes;
  for (int i = 0; i < element.n_nodes(); ++i)
    if (element.is_on_face(i, face.number))
      nodes.push_back(mesh.cells[face.cell].nodes[i]);
  return nodes;
}

std::vector<FaceOfCell> RefinedDomain::faces_of(const Boundary &boundary, Medium medium) const {
  std::vector<FaceOfCell> found;
  std::copy_if(faces.begin(), faces.end(), std::back_inserter(found),
               [&](const BoundaryFace &face) {
                 return face.boundary == &boundary && face.medium == medium;
               });
  return found;
}

std::vector<FaceOfCell> RefinedDomain::rim_of_fluid() const {
  std::vector<FaceOfCell> rim = refine(coarse.interface);
  std::copy_if(faces.begin(), faces.end(), std::back_inserter(rim),
               [](const BoundaryFace &face) { return face.medium == Medium::fluid; });
  return rim;
}

std::vector<FaceOfCell> RefinedDomain::refine(const std::vector<FaceOfCell> &sides) const {
  std::vector<FaceOfCell> found;
  for (const auto &[face, side] : mesh.refine_sides(coarse.mesh, sides))
    found.push_back(face);
  return found;
}

std::vector<const Boundary *> RefinedDomain::resistances() const {
  std::vector<const Boundary *> found;
  for (const Boundary &boundary : coarse.boundaries)
    if (boundary.has_resistance() && !faces_of(boundary, Medium::fluid).empty())
      found.push_back(&boundary);
  return found;
}

std::map<int, Point> RefinedDomain::integrated_normals(const std::vector<FaceOfCell> &some,
                                                       const NodeShifts &shifts) const {
  std::map<int, Point> normals;
  for (const auto &[cell, number] : some) {
    const Rule &rule = element.face_rule(number);
    const std::vector<PointGeometry> points = mesh.geometry(cell, rule, shifts);
    for (int i = 0; i < element.n_nodes(); ++i)
      for (int q = 0; q < element.n_points() && element.is_on_face(i, number); ++q)
        normals.try_emplace(mesh.cells[cell].nodes[i], Point::Zero()).first->second +=
            points[q].weight * rule.shapes.jets(q, i) * points[q].normal;
  }
  return normals;
}

} // namespace lrfsi
