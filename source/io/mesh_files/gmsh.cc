#include "io/mesh_files/listed_mesh.h"
#include "io/text.h"

#include <lrfsi/base/errors.h>

#include <algorithm>
#include <charconv>
#include <climits>
#include <cstring>

namespace lrfsi {
namespace {

// Reads the numbers of a Gmsh file, as text or as bytes, and knows where it is.
class GmshCursor {
public:
  GmshCursor(const std::string &bytes, std::string file_name)
      : bytes_(bytes), file_name_(std::move(file_name)) {}

  bool is_binary = false;

  [[noreturn]] void fail(const std::string &message) const {
    const std::string place =
        is_binary ? fmt::format(" (byte {})", place_)
                  : fmt::format(":{}", 1 + std::count(bytes_.data(), bytes_.data() + place_, '\n'));
    throw InputError(fmt::format("{}{}: {}", file_name_, place, message));
  }

  /// Go to the next section, and return its name; empty at the end of the file.
  std::string open_section() {
    const std::size_t start = bytes_.find('$', place_);
    if (start == std::string::npos)
      return {};
    place_ = start + 1;
    section_ = rest_of_line();
    end_ = bytes_.find("$End" + section_, place_);
    if (end_ == std::string::npos || section_.empty()) {
      place_ = bytes_.size();
      fail(fmt::format("the file is cut off in section {}; export or copy it again",
                       in_quotes("$" + section_)));
    }
    return section_;
  }

  void close_section() { place_ = end_ + 1; }

  std::string rest_of_line() {
    const std::size_t end = std::min(bytes_.find('\n', place_), bytes_.size());
    std::string line = bytes_.substr(place_, end - place_);
    place_ = std::min(end + 1, bytes_.size());
    line.erase(std::remove(line.begin(), line.end(), '\r'), line.end());
    return trimmed(line);
  }

  template <class Number>
  Number text() {
    place_ = std::min(bytes_.find_first_not_of(" \t\r\n", place_), bytes_.size());
    require(1);
    const std::size_t end = std::min(bytes_.find_first_of(" \t\r\n", place_), end_);
    Number value{};
    const std::from_chars_result read = std::from_chars(&bytes_[place_], &bytes_[end], value);
    if (read.ec != std::errc() || read.ptr != &bytes_[end])
      fail(fmt::format("cannot read {} as a number here; export the mesh again",
                       in_quotes(bytes_.substr(place_, end - place_))));
    place_ = end;
    return value;
  }

  template <class Number>
  Number number() {
    if (!is_binary)
      return text<Number>();
    require(sizeof(Number));
    Number value{};
    std::memcpy(&value, &bytes_[place_], sizeof(Number));
    place_ += sizeof(Number);
    return value;
  }

  template <class Number, class Count>
  std::vector<Number> numbers(Count count) {
    require(count); // each takes a byte at least, so a wrong count allocates nothing
    std::vector<Number> values(count);
    std::generate(values.begin(), values.end(), [&] { return number<Number>(); });
    return values;
  }

  Point point() { return Point(numbers<double>(3).data()); }

private:
  void require(std::size_t n_bytes) const {
    if (place_ > end_ || n_bytes > end_ - place_)
      fail(fmt::format(
          "section ${} is cut off: it has less than it announces; export the mesh again",
          section_));
  }

  const std::string &bytes_;
  std::string file_name_;
  std::string section_;
  std::size_t place_ = 0;
  std::size_t end_ = 0;
};

class GmshReader {
public:
  GmshReader(const std::string &bytes, const std::string &file_name) : in_(bytes, file_name) {
    mesh_.file_name = file_name;
  }

  ListedMesh read() {
    for (std::string section = in_.open_section(); !section.empty(); section = in_.open_section()) {
      if (section == "MeshFormat")
        read_format();
      else if (section == "PhysicalNames")
        read_names();
      else if (section == "Entities")
        read_entities();
      else if (section == "PartitionedEntities")
        in_.fail("the mesh is partitioned; save it in one piece");
      else if (section == "Nodes")
        is_version_4_ ? read_node_blocks() : read_nodes();
      else if (section == "Elements")
        is_version_4_ ? read_element_blocks() : read_elements();
      in_.close_section();
    }
    if (mesh_.elements.empty())
      in_.fail(
          "the file has no elements: it is cut off, or was saved before meshing; export it again");
    // Without any physical groups, the numbers of the geometry's own entities serve.
    for (auto &[key, elements] : physical_.empty() ? elementary_ : physical_)
      mesh_.groups.push_back({key.second, names_[key], std::move(elements)});
    return std::move(mesh_);
  }

private:
  using Key = std::pair<int, int>; // dimension and number

  void read_format() {
    const auto version = in_.text<double>();
    const bool is_binary = in_.text<int>() != 0;
    const int size_of_numbers = in_.text<int>();
    is_version_4_ = version == 4.1;
    if (!is_version_4_ && !(version >= 2 && version < 3))
      in_.fail(
          fmt::format("Gmsh format {} is not read; save the mesh in format 4.1 or 2.2", version));
    in_.rest_of_line();
    in_.is_binary = is_binary;
    if (is_binary && (size_of_numbers != 8 || in_.number<int>() != 1))
      in_.fail("the file is binary from another kind of machine; save it as text");
  }

  void read_names() {
    for (long count = in_.text<long>(); count > 0; --count) {
      const int dim = in_.text<int>();
      std::string &name = names_[{dim, in_.text<int>()}];
      name = in_.rest_of_line();
      if (name.size() > 1 && name.front() == '"' && name.back() == '"')
        name = name.substr(1, name.size() - 2);
    }
  }

  void read_entities() {
    const std::vector<long> counts = in_.numbers<long>(4);
    for (int dim = 0; dim < 4; ++dim)
      for (long i = 0; i < counts[dim]; ++i) {
        const int entity = in_.number<int>();
        in_.numbers<double>(dim == 0 ? 3 : 6); // its place or its box
        groups_of_entity_[{dim, entity}] = in_.numbers<int>(in_.number<long>());
        if (dim > 0)
          in_.numbers<int>(in_.number<long>()); // what bounds it
      }
  }

  long count_on_its_own_line() {
    const long count = in_.text<long>();
    in_.rest_of_line();
    return count;
  }

  void read_nodes() {
    for (long count = count_on_its_own_line(); count > 0; --count) {
      const int label = in_.number<int>();
      mesh_.nodes[label] = in_.point();
    }
  }

  void read_node_blocks() {
    for (long n_blocks = in_.numbers<long>(4)[0]; n_blocks > 0; --n_blocks) {
      const std::vector<int> head = in_.numbers<int>(3); // dimension, entity, whether parametric
      for (const long label : in_.numbers<long>(in_.number<long>())) {
        mesh_.nodes[label] = in_.point();
        in_.numbers<double>(head[2] != 0 ? head[0] : 0);
      }
    }
  }

  const ElementType &element_type(int number) const {
    const ElementType *type = gmsh_element_type(number);
    if (type == nullptr)
      in_.fail(
          fmt::format("Gmsh element type {} is a prism, a pyramid or of an order above two; use "
                      "quadrilaterals, hexahedra, triangles or tetrahedra of order one or two",
                      number));
    return *type;
  }

  void add_element(ListedMesh::Element element, int entity, const std::vector<int> &groups) {
    elementary_[{element.type->dim(), entity}].push_back(mesh_.elements.size());
    for (const int group : groups)
      if (group != 0) // a negative number is the group, with the entity turned over
        physical_[{element.type->dim(), std::abs(std::max(group, -INT_MAX))}].push_back(
            mesh_.elements.size());
    mesh_.elements.push_back(std::move(element));
  }

  // As text: label, type, number of tags, tags, nodes. As bytes the type and the number of tags
  // head a run of elements.
  void read_elements() {
    std::vector<int> run{0, 0, 0}; // type, elements left, number of tags
    for (long count = count_on_its_own_line(); count > 0; --count) {
      if (in_.is_binary && run[1] <= 0)
        run = in_.numbers<int>(3);
      const int label = in_.number<int>();
      if (!in_.is_binary)
        run = {in_.number<int>(), 1, in_.number<int>()};
      const ElementType &type = element_type(run[0]);
      std::vector<int> tags = in_.numbers<int>(run[2]);
      tags.resize(2);
      const std::vector<int> nodes = in_.numbers<int>(type.n_nodes());
      add_element({label, &type, {nodes.begin(), nodes.end()}}, tags[1], {tags[0]});
      run[1] = std::max(run[1], 1) - 1;
    }
  }

  void read_element_blocks() {
    for (long n_blocks = in_.numbers<long>(4)[0]; n_blocks > 0; --n_blocks) {
      const std::vector<int> head = in_.numbers<int>(3); // dimension, entity, type
      const ElementType &type = element_type(head[2]);
      for (long count = in_.number<long>(); count > 0; --count) {
        const long label = in_.number<long>();
        add_element({label, &type, in_.numbers<long>(type.n_nodes())}, head[1],
                    groups_of_entity_[{head[0], head[1]}]);
      }
    }
  }

  GmshCursor in_;
  ListedMesh mesh_;
  bool is_version_4_ = false;
  std::map<Key, std::string> names_;
  std::map<Key, std::vector<int>> groups_of_entity_;
  std::map<Key, std::vector<std::size_t>> physical_;
  std::map<Key, std::vector<std::size_t>> elementary_;
};

} // namespace

ListedMesh read_gmsh(const std::string &bytes, const std::string &file_name) {
  return GmshReader(bytes, file_name).read();
}

} // namespace lrfsi
