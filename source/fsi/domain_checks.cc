#include "fsi/domain_checks.h"

#include "base/disjoint_sets.h"

#include <lrfsi/linalg/decompositions.h>

namespace lrfsi {
namespace {

struct FlatFace {
  Point centre;
  Point normal; // outward
  Eigen::AlignedBox3d box;
  double slack; // how far off the face a point still counts as on it

  FlatFace(const CoarseMesh &mesh, const FaceOfCell &side)
      : centre(mesh.face_centre(side.cell, side.number)),
        normal(mesh.face_normal(side.cell, side.number).normalized()),
        box(centre),
        slack(0.02 * std::abs(normal.dot(centre - mesh.cell_centre(side.cell)))) {
    if (normal.dot(centre - mesh.cell_centre(side.cell)) < 0)
      normal = -normal;
    for (const int vertex : mesh.face(side.cell, side.number))
      if (vertex >= 0)
        box.extend(mesh.vertices[vertex]);
  }

  bool is_touched_by(const FlatFace &other) const {
    return box.squaredExteriorDistance(other.centre) <= slack * slack &&
           std::abs(normal.dot(other.centre - centre)) <= std::min(slack, other.slack) &&
           normal.dot(other.normal) < -0.9 &&
           (other.centre - centre).norm() < 0.45 * box.diagonal().norm();
  }
};

} // namespace

void require_shared_interface(const CoarseMesh &mesh, const std::vector<Medium> &media,
                              const FaceNeighbours &faces) {
  std::vector<FlatFace> fluid_faces;
  std::vector<FlatFace> solid_faces;
  for (const auto &[face, sides] : faces)
    if (sides.size() == 1)
      (media[sides[0].cell] == Medium::fluid ? fluid_faces : solid_faces)
          .emplace_back(mesh, sides[0]);
  for (const FlatFace &solid : solid_faces)
    for (const FlatFace &fluid : fluid_faces)
      if (fluid.is_touched_by(solid) || solid.is_touched_by(fluid))
        throw SettingError("Geometry/Mesh file",
                           "the fluid and the solid touch at " +
                               describe_point(solid.centre, mesh.dim) +
                               " but share no nodes there; mesh them together, in Gmsh with "
                               "Coherence or BooleanFragments");
}

void require_flat_slip_faces(const Domain &domain) {
  // A faceted curve would have two normals at each vertex, and so would stick rather than slip.
  constexpr double flat_sine = 1e-5;
  constexpr double edge_sine = 0.4;
  const CoarseMesh &mesh = domain.mesh;
  std::map<int, std::vector<Point>> normals_at_vertex;
  for (const auto &[face, outer] : domain.outer_faces) {
    if (outer.condition != Condition::slip)
      continue;
    const Point centre = mesh.face_centre(outer.cell, outer.face_number);
    const Point normal = mesh.face_normal(outer.cell, outer.face_number).normalized();
    for (const int vertex : face) {
      if (vertex < 0)
        continue;
      bool is_flat =
          std::abs(normal.dot((mesh.vertices[vertex] - centre).normalized())) < flat_sine;
      for (const Point &other : normals_at_vertex[vertex])
        is_flat = is_flat && (normal.cross(other).norm() < flat_sine ||
                              normal.cross(other).norm() > edge_sine);
      if (!is_flat)
        throw SettingError(condition_key(Condition::slip),
                           "the boundary is curved at " +
                               describe_point(mesh.vertices[vertex], mesh.dim) +
                               "; Slip needs flat boundaries, so make this one a Wall");
      normals_at_vertex[vertex].push_back(normal);
    }
  }
}

void require_held_solids(const Domain &domain) {
  const CoarseMesh &mesh = domain.mesh;
  const int n_cells = static_cast<int>(mesh.cells.size());
  DisjointSets pieces(n_cells);
  for (const auto &[face, sides] : mesh.face_neighbours())
    if (domain.media[sides.front().cell] == domain.media[sides.back().cell])
      pieces.unite(sides.front().cell, sides.back().cell);

  // Holding the point x in the direction n forbids the rigid motions (a, w) with (n, x cross n) .
  // (a, w) != 0. A piece is held if these rows span all six dimensions. The plane holds a 2D piece
  // in z.
  const Eigen::AlignedBox3d box = mesh.bounding_box();
  std::map<int, Matrix> spans;
  const auto hold = [&](int cell, int vertex, const Point &direction) {
    Vector row(6);
    row << direction,
        Point((mesh.vertices[vertex] - box.center()) / box.diagonal().norm()).cross(direction);
    spans.try_emplace(pieces.find(cell), Matrix::Zero(6, 6)).first->second += row * row.transpose();
  };
  for (int cell = 0; cell < n_cells; ++cell)
    if (domain.media[cell] == Medium::solid)
      for (int corner = 0; corner < mesh.vertices_per_cell(); ++corner)
        hold(cell, mesh.cells[cell][corner], Point(0, 0, mesh.dim == 2 ? 1 : 0));
  for (const auto &[face, outer] : domain.outer_faces)
    for (const int vertex : face) {
      if (vertex < 0 || domain.media[outer.cell] != Medium::solid)
        continue;
      if (outer.condition == Condition::slip)
        hold(outer.cell, vertex, mesh.face_normal(outer.cell, outer.face_number).normalized());
      for (int k = 0; k < mesh.dim && clamps(outer.condition); ++k)
        hold(outer.cell, vertex, Point::Unit(k));
    }

  for (const auto &[cell, span] : spans)
    if (const Vector sigma = thin_svd(span).sigma; sigma[5] <= 1e-14 * sigma[0])
      throw SettingError(
          condition_key(Condition::wall),
          "nothing holds the solid at " + describe_point(mesh.cell_centre(cell), mesh.dim) +
              ", so it can move as a rigid body; list one of its boundaries under Wall");
}

} // namespace lrfsi
