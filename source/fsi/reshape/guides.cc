#include "fsi/reshape/guides.h"

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

// Normals that differ by less are those of one plane, with rounded coordinates. Those that differ
// by more than the second meet at an edge. In between they are the facets of a curve.
constexpr double sine_within_plane = 1e-3;
constexpr double sine_at_edge = 0.4;

Point unit_normal(const CoarseMesh &mesh, const FaceOfCell &side) {
  return mesh.face_normal(side.cell, side.number).normalized();
}

bool is_bent(const CoarseMesh &mesh, const FaceOfCell &side) {
  const std::vector<int> corners = mesh.reference().corners_around(side.number);
  const Point normal = unit_normal(mesh, side);
  return std::any_of(corners.begin(), corners.end(), [&](int corner) {
    const Point at_corner =
        mesh.face_normal(side.cell, side.number, mesh.reference().corner(corner));
    return at_corner.normalized().cross(normal).norm() > sine_within_plane;
  });
}

// A flat face is a facet if the surface has a slight kink at each of its vertices.
std::vector<bool> find_curved_sides(const CoarseMesh &mesh, const std::vector<FaceOfCell> &sides) {
  std::map<int, std::vector<Point>> normals_at;
  for (const FaceOfCell &side : sides)
    for (const int vertex : mesh.vertices_around_face(side.cell, side.number))
      normals_at[vertex].push_back(unit_normal(mesh, side));
  std::vector<bool> is_curved;
  for (const FaceOfCell &side : sides) {
    const Point normal = unit_normal(mesh, side);
    const auto has_kink = [&](int vertex) {
      return std::any_of(normals_at[vertex].begin(), normals_at[vertex].end(),
                         [&](const Point &other) {
                           const double sine = other.cross(normal).norm();
                           return sine_within_plane < sine && sine <= sine_at_edge;
                         });
    };
    const std::vector<int> vertices = mesh.vertices_around_face(side.cell, side.number);
    is_curved.push_back(is_bent(mesh, side) ||
                        std::all_of(vertices.begin(), vertices.end(), has_kink));
  }
  return is_curved;
}

// Leave those combinations of the `directions` that have no part along `normal`.
void keep_in_plane(Eigen::Matrix3Xd &directions, const Point &normal) {
  const Vector across = directions.transpose().lazyProduct(normal);
  if (across.norm() <= sine_within_plane)
    return;
  // A Householder reflection turns `across` onto one of the directions, which is then dropped.
  int nearest = 0;
  across.cwiseAbs().maxCoeff(&nearest);
  Vector mirror = across;
  mirror[nearest] += std::copysign(across.norm(), across[nearest]);
  mirror.normalize();
  const Point image = directions.lazyProduct(mirror);
  directions -= 2 * image.lazyProduct(mirror.transpose());
  directions.col(nearest) = directions.rightCols<1>();
  directions.conservativeResize(Eigen::NoChange, directions.cols() - 1);
}

std::vector<FaceOfCell> untouched_openings(const RefinedDomain &domain,
                                           const std::vector<bool> &is_given) {
  std::vector<FaceOfCell> untouched;
  for (const Boundary &boundary : domain.coarse.boundaries) {
    const std::vector<FaceOfCell> faces = domain.faces_of(boundary, Medium::fluid);
    const auto is_touched = [&](const FaceOfCell &face) {
      const std::vector<int> nodes = domain.nodes_on(face);
      return std::any_of(nodes.begin(), nodes.end(), [&](int node) { return is_given[node]; });
    };
    if ((boundary.flow == Flow::inlet || boundary.flow == Flow::open) &&
        std::none_of(faces.begin(), faces.end(), is_touched))
      untouched.insert(untouched.end(), faces.begin(), faces.end());
  }
  return untouched;
}

} // namespace

std::vector<Eigen::Matrix3Xd> free_directions(const RefinedDomain &domain,
                                              const std::vector<bool> &is_given) {
  const Domain &coarse = domain.coarse;
  std::vector<FaceOfCell> sides = coarse.interface;
  for (const auto *faces : {&coarse.outer_faces, &coarse.inner_faces})
    for (const auto &[face, side] : *faces)
      sides.push_back({side.cell, side.face_number});
  const std::vector<bool> is_curved = find_curved_sides(coarse.mesh, sides);

  std::vector<Eigen::Matrix3Xd> directions(domain.mesh.n_nodes());
  for (int node = 0; node < domain.mesh.n_nodes(); ++node)
    directions[node].setIdentity(3, is_given[node] ? 0 : coarse.mesh.dim);
  std::vector<FaceOfCell> staying = untouched_openings(domain, is_given);
  for (const auto &[face, side] : domain.mesh.refine_sides(coarse.mesh, sides))
    if (is_curved[side])
      staying.push_back(face);
    else
      for (const int node : domain.nodes_on(face))
        keep_in_plane(directions[node], unit_normal(coarse.mesh, sides[side]));
  for (const FaceOfCell &face : staying)
    for (const int node : domain.nodes_on(face))
      directions[node].resize(3, 0);
  return directions;
}

std::optional<Point> find_dragged_boundary(const RefinedDomain &domain,
                                           const std::vector<bool> &is_given,
                                           const MatrixView &modes) {
  std::vector<FaceOfCell> faces = domain.refine(domain.coarse.interface);
  faces.insert(faces.end(), domain.faces.begin(), domain.faces.end());
  for (const FaceOfCell &face : faces) {
    const std::vector<int> on_face = domain.nodes_on(face);
    if (std::all_of(on_face.begin(), on_face.end(), [&](int node) { return is_given[node]; }))
      continue;
    for (int i = 0; i < domain.element.n_nodes(); ++i) {
      const int node = domain.mesh.cells[face.cell].nodes[i];
      if (!is_given[node] || !domain.element.is_on_face(i, face.number))
        continue;
      const Point normal = domain.mesh.normal_at_node(face, i, domain.element).normalized();
      for (long first = 0; first < modes.rows(); first += 3) // a mode is one at its largest
        if (std::abs(normal.dot(modes.col(node).segment<3>(first))) > sine_within_plane)
          return domain.mesh.nodes[node];
    }
  }
  return std::nullopt;
}

} // namespace lrfsi
