#pragma once

#include "io/coarse_mesh.h"

#include <filesystem>

namespace lrfsi {

/// Read a Gmsh (2.2 or 4.1, text or binary), UCD or Abaqus mesh, told apart by content. Triangles
/// and tetrahedra are split, cells of second order keep their curves, and cells that are listed
/// inside out are turned. Throws InputError.
CoarseMesh read_mesh_file(const std::filesystem::path &path);

} // namespace lrfsi
