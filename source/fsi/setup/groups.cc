#include "fsi/setup/groups.h"

#include "input/numbers.h"
#include "input/text.h"

#include <lrfsi/base/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

template <class Member>
bool have_same_members(const CoarseMesh::Group<Member> &a, const CoarseMesh::Group<Member> &b) {
  return std::set<Member>(a.members.begin(), a.members.end()) ==
         std::set<Member>(b.members.begin(), b.members.end());
}

template <class Group>
bool answers_to(const std::string &word, const Group &group) {
  return refers_to(word, group.number, group.name) ||
         (!group.long_name.empty() && comparable(word) == comparable(group.long_name));
}

// A name as written comes first, then a number, and last a name in another spelling.
template <class Group>
const Group &find_group(const std::vector<Group> &groups, const std::string &word,
                        const std::string &kind, const std::string &key, MeshReading reading) {
  const bool is_as_written =
      std::any_of(groups.begin(), groups.end(), [&](const Group &g) { return g.name == word; });
  const Group *found = nullptr;
  for (const Group &group : groups) {
    if (is_as_written ? group.name != word : !answers_to(word, group))
      continue;
    if (found == nullptr)
      found = &group;
    else if (reading == MeshReading::checked && !have_same_members(*found, group))
      throw SettingError(
          key, fmt::format("{} may mean {} {} or {}; write the name or number that only one has, "
                           "or rename one in the mesh",
                           in_quotes(word), kind, describe_group(*found), describe_group(group)));
  }
  if (found != nullptr)
    return *found;
  std::vector<std::string> known(groups.size());
  std::transform(groups.begin(), groups.end(), known.begin(), describe_group<Group>);
  throw SettingError(
      key, fmt::format("the mesh has no {} {}; it has {}", kind, in_quotes(word),
                       known.empty() ? "none" : fmt::format("{}", fmt::join(known, ", "))));
}

// ' of region "wing" (3)', or nothing if the member is in no group.
template <class Member>
std::string of_group(const std::vector<CoarseMesh::Group<Member>> &groups, const Member &member,
                     const std::string &kind) {
  for (const auto &group : groups)
    if (std::count(group.members.begin(), group.members.end(), member) > 0)
      return fmt::format(" of {} {}", kind, describe_group(group));
  return {};
}

template <class Group>
bool has_group(const std::vector<Group> &groups, const std::string &word) {
  return std::any_of(groups.begin(), groups.end(),
                     [&](const Group &group) { return refers_to(word, group.number, group.name); });
}

template <class Group>
void add_unless_known(std::vector<Group> &groups, Group group) {
  if (!group.members.empty() && !has_group(groups, group.name))
    groups.push_back(std::move(group));
}

} // namespace

bool refers_to(const std::string &word, int group_number, const std::string &group_name) {
  if (const std::optional<double> number = try_parse_number(word))
    return *number == group_number && (group_number != 0 || group_name.empty());
  return comparable(word) == comparable(group_name);
}

const std::vector<int> &find_region(const CoarseMesh &mesh, const std::string &word,
                                    const std::string &key, MeshReading reading) {
  return find_group(mesh.regions, word, "region", key, reading).members;
}

// In deal.II, a face without a tag has the number 0.
const std::vector<CoarseMesh::Face> &find_boundary(const CoarseMesh &mesh, const std::string &word,
                                                   const std::string &key, MeshReading reading) {
  const bool means_untagged =
      word == "0" && !has_group(mesh.boundaries, word) && has_group(mesh.boundaries, "untagged");
  return find_group(mesh.boundaries, means_untagged ? "untagged" : word, "boundary", key, reading)
      .members;
}

void add_implied_groups(CoarseMesh &mesh, const FaceNeighbours &faces,
                        const std::vector<bool> &is_solid) {
  std::array<std::vector<int>, 2> cells;
  for (int cell = 0; cell < static_cast<int>(is_solid.size()); ++cell)
    cells[is_solid[cell] ? 1 : 0].push_back(cell);
  add_unless_known(mesh.regions, {0, "fluid", cells[0]});
  add_unless_known(mesh.regions, {0, "solid", cells[1]});

  std::set<CoarseMesh::Face> tagged;
  for (const auto &group : mesh.boundaries)
    if (group.number != 0 || !group.name.empty())
      tagged.insert(group.members.begin(), group.members.end());
  std::vector<CoarseMesh::Face> interface;
  std::vector<CoarseMesh::Face> untagged;
  for (const auto &[face, sides] : faces)
    if (is_solid[sides.front().cell] != is_solid[sides.back().cell])
      interface.push_back(face);
    else if (sides.size() == 1 && tagged.count(face) == 0)
      untagged.push_back(face);
  add_unless_known(mesh.boundaries, {0, "interface", std::move(interface)});
  add_unless_known(mesh.boundaries, {0, "untagged", std::move(untagged)});
}

std::string describe_cell(const CoarseMesh &mesh, int cell) {
  return "the cell at " + describe_point(mesh.cell_centre(cell), mesh.dim) +
         of_group(mesh.regions, cell, "region");
}

std::string describe_face(const CoarseMesh &mesh, const FaceOfCell &side) {
  return "the face at " + describe_point(mesh.face_centre(side.cell, side.number), mesh.dim) +
         of_group(mesh.boundaries, mesh.face(side.cell, side.number), "boundary");
}

} // namespace lrfsi
