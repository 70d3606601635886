#include "fsi/reshape/parts.h"

#include "fsi/setup/groups.h"
#include "fsi/setup/sections.h"

#include <set>

namespace lrfsi {
namespace {

// Of the refined cells and faces that these coarse ones have become.
std::vector<int> nodes_of(const RefinedDomain &domain, const std::vector<int> &cells,
                          const std::vector<CoarseMesh::Face> &faces) {
  std::set<int> nodes;
  const std::set<int> coarse_cells(cells.begin(), cells.end());
  for (const FineMesh::Cell &cell : domain.mesh.cells)
    if (coarse_cells.count(cell.coarse_cell) > 0)
      nodes.insert(cell.nodes.begin(), cell.nodes.end());
  const FaceNeighbours neighbours =
      faces.empty() ? FaceNeighbours() : domain.coarse.mesh.face_neighbours();
  std::vector<FaceOfCell> sides;
  for (const CoarseMesh::Face &face : faces)
    if (const auto found = neighbours.find(face); found != neighbours.end())
      sides.push_back(found->second.front());
  for (const FaceOfCell &face : domain.refine(sides))
    for (const int node : domain.nodes_on(face))
      nodes.insert(node);
  return {nodes.begin(), nodes.end()};
}

} // namespace

std::vector<ReshapedPart> find_reshaped_parts(const RefinedDomain &domain,
                                              const FsiSettings &settings) {
  const CoarseMesh &mesh = domain.coarse.mesh;
  std::vector<ReshapedPart> parts;
  for (const RegionSection &region : settings.regions)
    if (const std::string key = key_in(region, "Reshape"); !region.reshape.empty())
      parts.push_back({key, region.reshape,
                       nodes_of(domain, find_region(mesh, region.name, key),
                                domain.coarse.dropped_faces.at(region.name))});
  for (const BoundarySection &section : settings.boundaries.sections)
    if (const std::string key = key_in(section, "Reshape"); !section.reshape.empty())
      parts.push_back(
          {key, section.reshape, nodes_of(domain, {}, find_boundary(mesh, section.name, key))});
  for (const ReshapedPart &part : parts)
    if (part.nodes.empty())
      throw SettingError(part.key,
                         "this would have no effect, since Media leaves out all that it moves; "
                         "remove it");
  return parts;
}

} // namespace lrfsi
