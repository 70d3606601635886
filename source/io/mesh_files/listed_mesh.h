#pragma once

#include "io/coarse_mesh.h"
#include "io/mesh_files/element_type.h"

#include <map>
#include <string>
#include <unordered_map>

namespace lrfsi {

/// A mesh as a file lists it, whatever the format.
struct ListedMesh {
  struct Element {
    long label;
    const ElementType *type;
    std::vector<long> nodes;
  };

  /// Its elements of the mesh's dimension make a region, and those one lower a boundary.
  struct Group {
    int number = 0;
    std::string name;
    std::vector<std::size_t> elements; ///< places in `elements`
  };

  std::string file_name;
  std::unordered_map<long, Point> nodes;
  std::vector<Element> elements;
  std::vector<Group> groups;
};

ListedMesh read_gmsh(const std::string &bytes, const std::string &file_name);
ListedMesh read_ucd(const std::vector<std::string> &lines, const std::string &file_name);
ListedMesh read_abaqus(const std::vector<std::string> &lines, const std::string &file_name);

CoarseMesh make_coarse_mesh(const ListedMesh &listed);

} // namespace lrfsi
