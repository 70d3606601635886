#include "io/mesh_files/listed_mesh.h"
#include "io/numbers.h"
#include "io/text.h"

#include <lrfsi/base/errors.h>

#include <algorithm>
#include <cctype>

namespace lrfsi {
namespace {

constexpr const char *digits = "0123456789";

// From a name such as C3D8R, CPS4 or T3D2, in lower case.
const ElementType *element_type(const std::string &name) {
  const bool states_space = name.size() > 3 && std::isdigit(name[1]) != 0 && name[2] == 'd';
  const std::size_t count_start = name.find_first_of(digits, states_space ? 3 : 0);
  if (count_start == std::string::npos)
    return nullptr;
  const std::string count =
      name.substr(count_start, name.find_first_not_of(digits, count_start) - count_start);
  const int dim = name.rfind("c3d", 0) == 0 ? 3 : name[0] == 't' ? 1 : 2;
  return abaqus_element_type(dim, parse_integer(count));
}

// The corners of the sides S1, S2, ...
std::vector<std::vector<int>> sides_of(const ElementType &type) {
  if (type.dim() == 2 && type.is_simplex())
    return {{0, 1}, {1, 2}, {2, 0}};
  if (type.dim() == 2)
    return {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  if (type.is_simplex())
    return {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}};
  if (type.dim() == 3)
    return {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}};
  return {};
}

// Gmsh calls an unnamed group PhysicalLine3, and Cubit calls its blocks and side sets EB1 and SS1.
int number_in(const std::string &name) {
  const std::size_t start = name.find_last_not_of(digits) + 1;
  const std::string stem = comparable(name.substr(0, start));
  const bool is_numbered =
      stem.empty() || stem == "eb" || stem == "ss" || stem.rfind("physical", 0) == 0;
  return is_numbered && start < name.size() ? parse_integer(name.substr(start)) : 0;
}

class AbaqusReader {
public:
  ListedMesh read(const std::vector<std::string> &lines, const std::string &file_name) {
    mesh_.file_name = file_name;
    std::size_t n_read = 0;
    try {
      while (n_read < lines.size())
        read_line(trimmed(lines[n_read++]));
      require_whole_element();
      if (mesh_.elements.empty())
        throw InputError(
            "the file has no *ELEMENT: it is cut off, or it is not a mesh; export it again");
    } catch (const InputError &error) {
      throw InputError(fmt::format("{}:{}: {}", file_name, n_read, error.what()));
    }
    return std::move(mesh_);
  }

private:
  void read_line(const std::string &line) {
    if (line.empty() || line.rfind("**", 0) == 0)
      return;
    std::vector<std::string> cells = split(line, ',');
    if (cells.back().empty())
      cells.pop_back();
    if (line[0] == '*')
      open_keyword(cells);
    else if (keyword_ == "*node")
      read_node(cells);
    else if (keyword_ == "*element")
      read_element(cells);
    else if (keyword_ == "*elset")
      read_set(cells);
    else if (keyword_ == "*surface" && comparable(option("type")) != "node")
      read_sides(cells);
  }

  void require_whole_element() const {
    if (!pending_.empty())
      throw InputError(
          fmt::format("element {} is cut off; export or copy the mesh again", pending_[0]));
  }

  std::string option(const std::string &name) const {
    const auto found = options_.find(name);
    return found == options_.end() ? "" : found->second;
  }

  void open_keyword(const std::vector<std::string> &cells) {
    require_whole_element();
    keyword_ = comparable(cells[0]);
    options_.clear();
    for (std::size_t i = 1; i < cells.size(); ++i) {
      const std::size_t equals = std::min(cells[i].find('='), cells[i].size());
      std::string value = trimmed(cells[i].substr(std::min(equals + 1, cells[i].size())));
      value.erase(std::remove(value.begin(), value.end(), '"'), value.end());
      options_[comparable(cells[i].substr(0, equals))] = value;
    }
    if (keyword_ == "*include" || options_.count("input") > 0)
      throw InputError("the mesh refers to another file; export it as one file");
    if (keyword_ == "*element" && (type_ = element_type(comparable(option("type")))) == nullptr)
      throw InputError(
          fmt::format("element type {} is not read; use quadrilaterals, hexahedra, triangles or "
                      "tetrahedra of order one or two",
                      in_quotes(option("type"))));
  }

  std::vector<std::size_t> &group(const std::string &name) {
    const auto [place, is_new] = group_by_name_.emplace(comparable(name), mesh_.groups.size());
    if (is_new)
      mesh_.groups.push_back({number_in(name), name, {}});
    return mesh_.groups[place->second].elements;
  }

  void read_node(const std::vector<std::string> &cells) {
    if (cells.size() < 3)
      throw InputError("the node is cut off; export or copy the mesh again");
    const Point point(parse_number(cells[1]), parse_number(cells[2]),
                      cells.size() > 3 ? parse_number(cells[3]) : 0);
    if (!mesh_.nodes.emplace(parse_integer(cells[0]), point).second)
      throw InputError(fmt::format(
          "node {} is defined twice; export the mesh without parts and assemblies", cells[0]));
  }

  // A long element goes on over several lines.
  void read_element(const std::vector<std::string> &cells) {
    for (const std::string &cell : cells)
      pending_.push_back(parse_integer(cell));
    if (static_cast<int>(pending_.size()) <= type_->n_nodes())
      return;
    if (static_cast<int>(pending_.size()) > type_->n_nodes() + 1)
      throw InputError(fmt::format("element {} does not have {} nodes; export the mesh again",
                                   pending_[0], type_->n_nodes()));
    if (type_->dim() == 1 && type_->is_curved()) // Abaqus has the middle node in the middle
      std::swap(pending_[2], pending_[3]);
    element_by_label_[pending_[0]] = mesh_.elements.size();
    if (!option("elset").empty())
      group(option("elset")).push_back(mesh_.elements.size());
    mesh_.elements.push_back({pending_[0], type_, {pending_.begin() + 1, pending_.end()}});
    pending_.clear();
  }

  // An element by its label, or those of a set by its name.
  std::vector<std::size_t> elements_called(const std::string &word) const {
    if (const auto set = group_by_name_.find(comparable(word));
        set != group_by_name_.end() && !try_parse_number(word))
      return mesh_.groups[set->second].elements;
    const auto element = try_parse_number(word) ? element_by_label_.find(parse_integer(word))
                                                : element_by_label_.end();
    if (element == element_by_label_.end())
      throw InputError(
          fmt::format("there is no element or set {} before this line; export the mesh again",
                      in_quotes(word)));
    return {element->second};
  }

  void read_set(const std::vector<std::string> &cells) {
    std::vector<std::size_t> &members = group(option("elset"));
    if (options_.count("generate") > 0 && cells.size() > 1) {
      const int step = cells.size() > 2 ? std::max(parse_integer(cells[2]), 1) : 1;
      const int last = parse_integer(cells[1]);
      for (long label = parse_integer(cells[0]); label <= last; label += step)
        members.push_back(elements_called(std::to_string(label))[0]);
      return;
    }
    for (const std::string &cell : cells) {
      std::vector<std::size_t> more = elements_called(cell);
      members.insert(members.end(), more.begin(), more.end());
      if (more.size() > 1) { // sets of sets could otherwise double without end
        std::sort(members.begin(), members.end());
        members.erase(std::unique(members.begin(), members.end()), members.end());
      }
    }
  }

  // "elements, S3". With any other side, such as SPOS, the elements are the surface themselves.
  void read_sides(const std::vector<std::string> &cells) {
    const std::string side_name = cells.size() > 1 ? comparable(cells[1]) : "";
    const bool is_numbered = side_name.size() == 2 && std::isdigit(side_name[1]) != 0;
    for (std::size_t index : elements_called(cells.empty() ? "" : cells[0])) {
      if (is_numbered) {
        const ListedMesh::Element whole = mesh_.elements[index];
        const std::vector<std::vector<int>> sides = sides_of(*whole.type);
        const std::size_t number = side_name[1] - '1';
        if (number >= sides.size())
          throw InputError(fmt::format("element {} has no side {}; export the mesh again",
                                       whole.label, cells[1]));
        ListedMesh::Element side{
            whole.label,
            abaqus_element_type(whole.type->dim() - 1, static_cast<int>(sides[number].size())),
            {}};
        for (const int corner : sides[number])
          side.nodes.push_back(whole.nodes[corner]);
        index = mesh_.elements.size();
        mesh_.elements.push_back(std::move(side));
      }
      group(option("name")).push_back(index);
    }
  }

  ListedMesh mesh_;
  std::string keyword_;
  std::map<std::string, std::string> options_;
  const ElementType *type_ = nullptr;
  std::vector<long> pending_;
  std::unordered_map<long, std::size_t> element_by_label_;
  std::map<std::string, std::size_t> group_by_name_;
};

} // namespace

ListedMesh read_abaqus(const std::vector<std::string> &lines, const std::string &file_name) {
  return AbaqusReader().read(lines, file_name);
}

} // namespace lrfsi
