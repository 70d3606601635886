#include "fsi/node_conditions.h"

#include "base/disjoint_sets.h"
#include "io/expression.h"

#include <set>

namespace lrfsi {
namespace {

const char *const inflow_key = "Boundaries/Inflow velocity";

void add_slip_normal(std::vector<Point> &normals, Point normal) {
  for (const Point &known : normals)
    normal -= known.dot(normal) * known;
  if (normal.norm() > 0.1) // else it is the same plane again
    normals.push_back(normal.normalized());
}

Point mean_normal(const std::vector<PointGeometry> &points) {
  Point sum = Point::Zero();
  for (const PointGeometry &point : points)
    sum += point.weight * point.normal;
  return sum.normalized();
}

// What enters an enclosed flow must leave it. Interpolation spoils that balance a little, which
// is made good on the leaving side.
void balance_flux(const FineMesh &mesh, const Element &element, const std::vector<int> &cells,
                  std::vector<Point> &velocities) {
  std::map<int, double> outward_flux;
  double scale = 0;
  for (const FineMesh::OuterFace &face : mesh.outer_faces) {
    if (!std::binary_search(cells.begin(), cells.end(), face.cell))
      continue;
    const Rule &rule = element.face_rule(face.face_number);
    const std::vector<PointGeometry> points = mesh.geometry(face.cell, rule);
    for (int i = 0; i < element.n_nodes(); ++i)
      for (int q = 0; q < element.n_nodes(); ++q) {
        const int node = mesh.cells[face.cell].nodes[i];
        const double weight = points[q].weight * rule.shapes.jets(q, i);
        outward_flux[node] += weight * points[q].normal.dot(velocities[node]);
        scale += weight * velocities[node].norm();
      }
  }
  double net = 0;
  double leaving = 0;
  for (const auto &[node, flux] : outward_flux) {
    net += flux;
    leaving += std::max(flux, 0.);
  }
  if (std::abs(net) <= 1e-13 * scale)
    return;
  if (std::abs(net) > 0.1 * leaving)
    throw SettingError(
        inflow_key,
        fmt::format("the fluid at {} has no outflow, but a net flux of {:.3g} into it; list an "
                    "Outflow boundary, or prescribe as much to leave as enters",
                    describe_point(mesh.centre(mesh.cells[cells[0]]), element.dim()), -net));
  for (const auto &[node, flux] : outward_flux)
    if (flux > 1e-13 * scale)
      velocities[node] *= 1 - net / leaving;
}

} // namespace

std::vector<NodeConditions> find_node_conditions(const FineMesh &mesh, const Element &element) {
  std::vector<NodeConditions> conditions(mesh.n_nodes());
  for (const FineMesh::Cell &cell : mesh.cells) {
    for (const int node : cell.nodes)
      (cell.medium == Medium::fluid ? conditions[node].in_fluid : conditions[node].in_solid) = true;
    for (const int i : element.pressure_nodes())
      conditions[cell.nodes[i]].has_pressure = true;
  }
  for (const FineMesh::OuterFace &face : mesh.outer_faces) {
    const Condition condition = face.condition;
    const Point normal =
        condition == Condition::slip
            ? mean_normal(mesh.geometry(face.cell, element.face_rule(face.face_number)))
            : Point::Zero();
    for (int i = 0; i < element.n_nodes(); ++i) {
      if (!element.is_on_face(i, face.face_number))
        continue;
      NodeConditions &node = conditions[mesh.cells[face.cell].nodes[i]];
      node.is_clamped |= clamps(condition);
      node.is_on_wall |= condition == Condition::wall || condition == Condition::obstacle;
      node.is_on_inflow |= condition == Condition::inflow;
      node.is_on_obstacle |= condition == Condition::obstacle;
      add_slip_normal(node.slip_normals, normal);
    }
  }
  return conditions;
}

std::vector<std::vector<int>> find_enclosed_flows(const FineMesh &mesh) {
  DisjointSets pieces(mesh.n_nodes());
  for (const FineMesh::Cell &cell : mesh.cells)
    if (cell.medium == Medium::fluid)
      for (const int node : cell.nodes)
        pieces.unite(node, cell.nodes[0]);
  const auto piece_of = [&](int cell) { return pieces.find(mesh.cells[cell].nodes[0]); };

  std::set<int> open_pieces;
  for (const FineMesh::OuterFace &face : mesh.outer_faces)
    if (face.condition == Condition::outflow && mesh.cells[face.cell].medium == Medium::fluid)
      open_pieces.insert(piece_of(face.cell));
  std::map<int, std::vector<int>> cells_by_piece;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (mesh.cells[cell].medium == Medium::fluid && open_pieces.count(piece_of(cell)) == 0)
      cells_by_piece[piece_of(cell)].push_back(cell);

  std::vector<std::vector<int>> enclosed;
  enclosed.reserve(cells_by_piece.size());
  for (auto &[piece, cells] : cells_by_piece)
    enclosed.push_back(std::move(cells));
  return enclosed;
}

std::vector<Point> inflow_velocities(const FineMesh &mesh, const Element &element,
                                     const std::vector<NodeConditions> &conditions,
                                     const std::string &formulas) {
  const int dim = element.dim();
  const VectorExpression expression(formulas);
  std::vector<Point> velocities(mesh.n_nodes(), Point::Zero());
  for (int node = 0; node < mesh.n_nodes(); ++node) {
    if (!conditions[node].takes_inflow())
      continue;
    if (expression.n_components() != dim)
      throw SettingError(
          inflow_key,
          fmt::format("the mesh needs {} components, but there are {}; separate them by ;", dim,
                      expression.n_components()));
    velocities[node] = expression(mesh.nodes[node], 0);
    if (!velocities[node].allFinite())
      throw SettingError(inflow_key,
                         fmt::format("the value at {} is not finite; correct the formula",
                                     describe_point(mesh.nodes[node], dim)));
  }
  for (const std::vector<int> &cells : find_enclosed_flows(mesh))
    balance_flux(mesh, element, cells, velocities);
  return velocities;
}

} // namespace lrfsi
