#pragma once

#include "fe/fine_mesh.h"
#include "fsi/setup/boundaries.h"

#include <map>

namespace lrfsi {

/// The refined mesh has a cell's medium as its region.
inline Medium medium_of(const FineMesh::Cell &cell) {
  return static_cast<Medium>(cell.region);
}

/// A coarse mesh with a medium and a material for each cell, and a boundary for each outer face.
/// The interface needs no tag: it is where the media meet.
struct Domain {
  struct Side {
    int cell;
    int face_number;
    int boundary;     ///< among `boundaries`
    bool is_obstacle; ///< whether the force on it counts in drag and lift
    bool is_curved_slip = false;
  };

  CoarseMesh mesh;
  std::vector<Medium> media = {};
  std::vector<int> materials = {}; ///< 0 is that of Model and Parameters, and i that of Region i
  std::vector<Boundary> boundaries = {};
  std::map<CoarseMesh::Face, Side> outer_faces = {};
  std::map<CoarseMesh::Face, Side> inner_faces =
      {};                                 ///< where a solid is held or loaded, on its side
  std::vector<FaceOfCell> interface = {}; ///< on the fluid's side

  /// For each reshaped region by its name, the faces of its cells that Media has left out. So a
  /// rigid solid still gives the fluid its shape.
  std::map<std::string, std::vector<CoarseMesh::Face>> dropped_faces = {};

  bool has(Medium medium) const;
  std::unique_ptr<const FineMesh> refined(int refinements, const Element &element) const;
};

/// Apply the settings to a mesh. Throws InputError unless they make a problem that can be solved.
Domain make_domain(CoarseMesh mesh, const FsiSettings &settings,
                   MeshReading reading = MeshReading::checked);

/// The same for the mesh that the settings name.
Domain read_domain(const FsiSettings &settings, MeshReading reading = MeshReading::checked);

/// A face of a refined cell, with its conditions.
struct BoundaryFace : FaceOfCell {
  const Boundary *boundary;
  Medium medium;
  bool is_obstacle;
  bool is_curved_slip = false;
};

struct NodeOfFace {
  const BoundaryFace *face;
  int node; ///< of the element
};

/// What a Domain says, for the cells and faces of its refined mesh.
struct RefinedDomain {
  /// All arguments must outlive it.
  RefinedDomain(const Domain &coarse, const FineMesh &mesh, const Element &element);

  const Domain &coarse;
  const FineMesh &mesh;
  const Element &element;
  std::vector<BoundaryFace> faces; ///< the outer ones, and then those of Domain::inner_faces

  int material(int cell) const { return coarse.materials[mesh.cells[cell].coarse_cell]; }
  std::vector<int> nodes_on(const FaceOfCell &face) const;
  std::vector<FaceOfCell> faces_of(const Boundary &boundary, Medium medium) const;

  /// The outer faces of the fluid and the interface, as sides of its cells.
  std::vector<FaceOfCell> rim_of_fluid() const;

  /// The refined faces that make up these sides of coarse cells.
  std::vector<FaceOfCell> refine(const std::vector<FaceOfCell> &sides) const;

  /// The boundaries that have a resistance and faces of fluid.
  std::vector<const Boundary *> resistances() const;

  /// For each node of the faces, the integral of its shape function times the outward normal.
  std::map<int, Point> integrated_normals(const std::vector<FaceOfCell> &some,
                                          const NodeShifts &shifts = {}) const;
};

} // namespace lrfsi
