#include "fsi/shapes/shapes.h"

#include <algorithm>
#include <numeric>

// The benchmark of Turek and Hron (2006): a tensor grid, graded toward the tip of the flag, whose
// square around the cylinder is replaced by rings of curved cells.

namespace lrfsi {
namespace {

constexpr double radius = 0.05;
constexpr double flag_half_thickness = 0.01;
constexpr double square_half_side = 0.1;

Point cylinder_centre() {
  return {0.2, 0.2, 0};
}

// Where the spoke from a point of the square meets the cylinder. The flag's edges are spokes too.
Point foot_on_cylinder(const Point &on_square) {
  const Point offset = on_square - cylinder_centre();
  if (offset.x() > 0 && std::abs(offset.y()) < 1.001 * flag_half_thickness)
    return cylinder_centre() +
           Point(std::sqrt(radius * radius - offset.y() * offset.y()), offset.y(), 0);
  return cylinder_centre() + radius * offset.normalized();
}

// Part of the sector between two neighbouring spokes, counterclockwise.
struct RingCell {
  Point first_on_square;
  Point second_on_square;
  double inner; // 0 on the cylinder, 1 on the square
  double outer;

  Point position(const Point &reference) const {
    const Point first = foot_on_cylinder(first_on_square) - cylinder_centre();
    const Point second = foot_on_cylinder(second_on_square) - cylinder_centre();
    const double angle = std::atan2(first.cross(second).z(), first.dot(second));
    const Point on_cylinder =
        cylinder_centre() + Eigen::AngleAxisd(reference.y() * angle, Point::UnitZ()) * first;
    const Point on_square = first_on_square + reference.y() * (second_on_square - first_on_square);
    return on_cylinder + (inner + reference.x() * (outer - inner)) * (on_square - on_cylinder);
  }
};

double square_distance(const Point &point) {
  return (point - cylinder_centre()).lpNorm<Eigen::Infinity>();
}

std::vector<int> vertices_around_square(const CoarseMesh &mesh) {
  std::vector<int> around;
  for (int vertex = 0; vertex < static_cast<int>(mesh.vertices.size()); ++vertex)
    if (std::abs(square_distance(mesh.vertices[vertex]) - square_half_side) < 1e-9)
      around.push_back(vertex);
  const auto angle = [&](int vertex) {
    const Point offset = mesh.vertices[vertex] - cylinder_centre();
    return std::atan2(offset.y(), offset.x());
  };
  std::sort(around.begin(), around.end(), [&](int a, int b) { return angle(a) < angle(b); });
  return around;
}

void add_rings(CoarseMesh &mesh, const std::vector<double> &levels) {
  const CoarseMesh grid = mesh;
  const std::vector<int> on_square = vertices_around_square(mesh);
  const std::size_t n = on_square.size();
  std::vector<RingCell> ring_cells;
  std::vector<int> outer = on_square;
  for (std::size_t ring = levels.size() - 1; ring > 0; --ring) {
    const int inner = static_cast<int>(mesh.vertices.size());
    for (std::size_t i = 0; i < n; ++i) {
      const std::size_t next = (i + 1) % n;
      ring_cells.push_back({grid.vertices[on_square[i]], grid.vertices[on_square[next]],
                            levels[ring - 1], levels[ring]});
      mesh.vertices.push_back(ring_cells.back().position(Point::Zero()));
      mesh.cells.push_back(
          {inner + static_cast<int>(i), outer[i], inner + static_cast<int>(next), outer[next]});
    }
    std::iota(outer.begin(), outer.end(), inner);
  }
  mesh.curved_geometry = [grid, ring_cells](int cell, const Point &reference) {
    const int n_flat = static_cast<int>(grid.cells.size());
    return cell < n_flat ? grid.position(cell, reference)
                         : ring_cells[cell - n_flat].position(reference);
  };
}

} // namespace

BuiltInShape turek_hron() {
  BuiltInShape shape;
  CoarseMesh &mesh = shape.mesh;
  mesh =
      tensor_grid({{0, 0.1, 0.3, 0.42, 0.53, 0.585, 0.6, 0.63, 0.85, 2.5},
                   {0, 0.1, 0.17, 0.19, 0.21, 0.23, 0.3, 0.41}},
                  [](const Point &centre) { return square_distance(centre) < square_half_side; });
  add_rings(mesh, {0, 0.3, 1});
  name_regions(mesh, [](const Point &centre) {
    return centre.x() > 0.2 && centre.x() < 0.6 && std::abs(centre.y() - 0.2) < flag_half_thickness;
  });
  name_boundaries(mesh, {"inflow", "outflow", "bottom", "top", "cylinder"});
  shape.boundaries.with(Condition::inflow) = {"inflow"};
  shape.boundaries.with(Condition::outflow) = {"outflow"};
  shape.boundaries.with(Condition::wall) = {"bottom", "top"};
  shape.boundaries.with(Condition::obstacle) = {"cylinder"};
  shape.boundaries.inflow_velocity = "1.5 * 0.2 * 4 * y * (0.41 - y) / 0.1681; 0";
  shape.probe_points = {{0.6, 0.2}};
  return shape;
}

} // namespace lrfsi
