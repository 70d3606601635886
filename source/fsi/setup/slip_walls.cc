#include "fsi/setup/slip_walls.h"

#include "base/disjoint_sets.h"

#include <algorithm>

namespace lrfsi {
namespace {

bool meet_smoothly(const Point &normal, const Point &other) {
  constexpr double edge_sine = 0.4;
  return normal.dot(other) > 0 && normal.normalized().cross(other.normalized()).norm() <= edge_sine;
}

// Slip faces that meet without a clear edge, as one plane or one curve.
struct SlipWall {
  std::vector<Point> points;    // the corners and centres of its faces
  Point normal = Point::Zero(); // weighted by area
  double least_width = INFINITY;
  double largest_kink = 0; // the sine between the normals of two neighbours at a vertex
  double largest_bend = 0; // and within a face

  void add(const CoarseMesh &mesh, const CoarseMesh::Face &face, const Domain::Side &outer) {
    const Point area = mesh.face_normal(outer.cell, outer.face_number);
    normal += area;
    points.push_back(mesh.face_centre(outer.cell, outer.face_number));
    Eigen::AlignedBox3d box;
    for (const int vertex : face)
      if (vertex >= 0)
        box.extend(points.emplace_back(mesh.vertices[vertex]));
    least_width = std::min(least_width, area.norm() / (mesh.dim == 3 ? box.diagonal().norm() : 1));
  }

  // Cells of second order bend far more than they kink.
  bool has_facets() const { return largest_kink > largest_bend; }

  bool is_curved() const {
    constexpr double flat_sine = 1e-5;
    return std::max(largest_kink, largest_bend) >= flat_sine && !is_flat_but_for_rounding();
  }

  // Seven digits move a point by up to 1e-6 of its largest coordinate, and the plane through such
  // points by twice that. The whole wall is measured, since a fine curve is nearly flat from face
  // to face. Far from the origin seven digits say little, so the faces' size bounds the slack too.
  bool is_flat_but_for_rounding() const {
    Point mean = Point::Zero();
    double largest = 0;
    for (const Point &point : points) {
      mean += point / points.size();
      largest = std::max(largest, point.lpNorm<Eigen::Infinity>());
    }
    const double slack = std::min(3e-6 * largest, 0.01 * least_width);
    return normal.norm() > 0 && std::all_of(points.begin(), points.end(), [&](const Point &point) {
             return std::abs(normal.normalized().dot(point - mean)) <= slack;
           });
  }
};

// Such an edge is likely to stand for a curve, if it is beside one or beside another such edge.
bool is_blunt_edge(const Point &normal, const Point &other) {
  constexpr double cosine_of_44_degrees = 0.72;
  return normal.dot(other) > cosine_of_44_degrees && !meet_smoothly(normal, other);
}

long shared_vertices(const CoarseMesh &mesh, const Domain::Side &a, const Domain::Side &b) {
  const CoarseMesh::Face face = mesh.face(a.cell, a.face_number);
  const std::vector<int> others = mesh.vertices_around_face(b.cell, b.face_number);
  return std::count_if(others.begin(), others.end(), [&](int vertex) {
    return std::count(face.begin(), face.end(), vertex) > 0;
  });
}

// For each face, its neighbours across such edges, each with a vertex of that edge.
using BluntEdges = std::map<int, std::map<int, int>>;

void warn_of_curved_walls(Domain &domain, const std::vector<Domain::Side *> &sides,
                          const BluntEdges &blunt_edges) {
  CoarseMesh &mesh = domain.mesh;
  for (const auto &[face, neighbours] : blunt_edges)
    if (sides[face]->is_curved_slip || neighbours.size() > 1) {
      const int vertex = neighbours.begin()->second;
      mesh.warnings.push_back(fmt::format(
          "has a curved slip wall that bends by more than 24 degrees at {}, where nothing slips "
          "across the edge. If that is meant to be smooth, use smaller cells or those of second "
          "order",
          describe_point(mesh.vertices[vertex], mesh.dim)));
      break;
    }
  for (const Domain::Side *side : sides)
    if (side->is_curved_slip && domain.media[side->cell] == Medium::solid) {
      mesh.warnings.push_back(fmt::format(
          "has a curved slip wall at {} on the solid, which slides along its undeformed tangent. "
          "That holds only for a way much shorter than the radius",
          describe_point(mesh.face_centre(side->cell, side->face_number), mesh.dim)));
      break;
    }
}

// Under refinement the flow tends to that past the polygon, whose corners stop it, and not to that
// past the curve.
void warn_of_facets(CoarseMesh &mesh, const SlipWall &wall) {
  mesh.warnings.push_back(fmt::format(
      "has a curved slip wall of flat facets at {}. Their corners brake the flow, the more so "
      "when the cells are split or refined. If the wall is meant to be smooth, use cells of "
      "second order, as from gmsh -order 2",
      describe_point(wall.points.front(), mesh.dim)));
}

} // namespace

double mark_curved_slip_walls(Domain &domain) {
  constexpr double tilt_on_curves = 0.01;
  const CoarseMesh &mesh = domain.mesh;
  std::vector<Domain::Side *> sides;
  for (auto &[face, side] : domain.outer_faces)
    if (domain.boundaries[side.boundary].flow == Flow::slip)
      sides.push_back(&side);

  const int n_faces = static_cast<int>(sides.size());
  DisjointSets wall_of(n_faces);
  std::vector<double> bends(n_faces);
  std::vector<double> kinks(n_faces);
  std::map<int, std::vector<std::pair<int, Point>>> normals_at_vertex; // with their faces
  BluntEdges blunt_edges;
  for (int i = 0; i < n_faces; ++i) {
    const Point centre = mesh.face_centre(sides[i]->cell, sides[i]->face_number);
    const Point at_centre = mesh.face_normal(sides[i]->cell, sides[i]->face_number).normalized();
    for (const int corner : mesh.reference().corners_around(sides[i]->face_number)) {
      const int vertex = mesh.cells[sides[i]->cell][corner];
      const Point normal =
          mesh.face_normal(sides[i]->cell, sides[i]->face_number, mesh.reference().corner(corner))
              .normalized();
      bends[i] = std::max({bends[i], normal.cross(at_centre).norm(),
                           std::abs(at_centre.dot((mesh.vertices[vertex] - centre).normalized()))});
      for (const auto &[other, other_normal] : normals_at_vertex[vertex])
        if (meet_smoothly(normal, other_normal)) {
          wall_of.unite(i, other);
          kinks[i] = std::max(kinks[i], normal.cross(other_normal).norm());
        } else if (is_blunt_edge(normal, other_normal) &&
                   shared_vertices(mesh, *sides[i], *sides[other]) == mesh.dim - 1) {
          blunt_edges[i][other] = blunt_edges[other][i] = vertex;
        }
      normals_at_vertex[vertex].emplace_back(i, normal);
    }
  }

  std::map<int, SlipWall> walls;
  for (int i = 0; i < n_faces; ++i) {
    SlipWall &wall = walls[wall_of.find(i)];
    wall.add(mesh, mesh.face(sides[i]->cell, sides[i]->face_number), *sides[i]);
    wall.largest_kink = std::max(wall.largest_kink, kinks[i]);
    wall.largest_bend = std::max(wall.largest_bend, bends[i]);
  }
  std::map<int, bool> is_curved;
  for (const auto &[number, wall] : walls)
    is_curved[number] = wall.is_curved();
  double tilt = 0;
  for (int i = 0; i < n_faces; ++i) {
    sides[i]->is_curved_slip = is_curved[wall_of.find(i)];
    if (domain.media[sides[i]->cell] == Medium::solid)
      tilt =
          std::max(tilt, sides[i]->is_curved_slip ? tilt_on_curves : std::max(bends[i], kinks[i]));
  }
  warn_of_curved_walls(domain, sides, blunt_edges);
  for (int i = 0; i < n_faces; ++i)
    if (const SlipWall &wall = walls[wall_of.find(i)];
        sides[i]->is_curved_slip && domain.media[sides[i]->cell] == Medium::fluid &&
        wall.has_facets()) {
      warn_of_facets(domain.mesh, wall);
      break;
    }
  return tilt;
}

std::map<int, std::vector<std::vector<NodeOfFace>>> slip_walls_at_nodes(const RefinedDomain &domain,
                                                                        bool with_flat_ones) {
  std::map<int, std::vector<NodeOfFace>> faces_at;
  for (const BoundaryFace &face : domain.faces)
    if (face.is_curved_slip || (with_flat_ones && face.boundary->flow == Flow::slip))
      for (int i = 0; i < domain.element.n_nodes(); ++i)
        if (domain.element.is_on_face(i, face.number))
          faces_at[domain.mesh.cells[face.cell].nodes[i]].push_back({&face, i});
  std::map<int, std::vector<std::vector<NodeOfFace>>> walls_at;
  for (const auto &[node, around] : faces_at) {
    const int count = static_cast<int>(around.size());
    DisjointSets wall_of(count);
    std::vector<Point> normals;
    for (int i = 0; i < count; ++i) {
      normals.push_back(
          domain.mesh.normal_at_node(*around[i].face, around[i].node, domain.element));
      for (int j = 0; j < i; ++j)
        if (meet_smoothly(normals[i], normals[j]))
          wall_of.unite(i, j);
    }
    std::map<int, std::vector<NodeOfFace>> walls;
    for (int i = 0; i < count; ++i)
      walls[wall_of.find(i)].push_back(around[i]);
    for (auto &[number, faces] : walls)
      walls_at[node].push_back(std::move(faces));
  }
  return walls_at;
}

std::multimap<int, Point> normals_of_curved_walls(const RefinedDomain &domain) {
  std::multimap<int, Point> normals;
  for (const auto &[node, walls] : slip_walls_at_nodes(domain, /*with_flat_ones=*/false))
    for (const std::vector<NodeOfFace> &wall : walls) {
      Point sum = Point::Zero();
      for (const auto &[face, i] : wall)
        sum += domain.mesh.normal_at_node(*face, i, domain.element);
      normals.emplace(node, sum.normalized());
    }
  return normals;
}

} // namespace lrfsi
