#include "fe/fine_mesh.h"

#include "base/assertion.h"
#include "fe/cube_mesh.h"
#include "fe/simplex_mesh.h"

#include <Eigen/LU>

namespace lrfsi {

std::vector<Point> FineMesh::offsets_in(int cell, const NodeShifts &shifts) const {
  const std::vector<int> &own = cells[cell].nodes;
  std::vector<Point> offsets(own.size());
  for (std::size_t i = 0; i < own.size(); ++i)
    offsets[i] = nodes[own[i]] - nodes[own[0]] + (shifts ? shifts(own[i]) : Point::Zero());
  return offsets;
}

// Not by deal.II's FEValues: for linear cells it keeps the last cell's Jacobian if the straight
// cells of its triangulation are alike, although the nodes have been moved onto a curved geometry.
std::vector<PointGeometry> FineMesh::geometry(int cell, const Rule &rule,
                                              const NodeShifts &shifts) const {
  const std::vector<Point> offsets = offsets_in(cell, shifts);
  const std::vector<int> &own = cells[cell].nodes;
  const Matrix &jets = rule.shapes.jets;
  const int n_points = static_cast<int>(rule.points.size());
  const int dim = reference.dim;
  LRFSI_ASSERT(jets.cols() == static_cast<Eigen::Index>(own.size()));
  const Point on_reference = rule.face < 0 ? Point::Zero() : reference.face_normal(rule.face);
  std::vector<PointGeometry> points(n_points);
  for (int q = 0; q < n_points; ++q) {
    if (rule.weights[q] == 0)
      continue;
    PointGeometry &point = points[q];
    Eigen::Matrix3d jacobian = Eigen::Matrix3d::Zero();
    for (int i = 0; i < jets.cols(); ++i) {
      point.position += jets(q, i) * offsets[i];
      for (int k = 0; k < dim; ++k)
        jacobian.col(k) += jets((1 + k) * n_points + q, i) * offsets[i];
    }
    point.position += nodes[own[0]];
    if (dim == 2)
      jacobian(2, 2) = 1;
    point.inverse_jacobian.topLeftCorner(dim, dim) =
        jacobian.inverse().eval().topLeftCorner(dim, dim);
    point.weight = rule.weights[q] * jacobian.determinant();
    if (rule.face >= 0) { // Nanson's formula
      const Point outward = point.inverse_jacobian.transpose().lazyProduct(on_reference);
      point.weight *= outward.norm();
      point.normal = outward.normalized();
    }
  }
  return points;
}

// From the face's own tangents, since the map of the cell may be singular at a corner.
Point FineMesh::normal_at_node(const FaceOfCell &face, int node, const Element &element,
                               const NodeShifts &shifts) const {
  const std::vector<Point> offsets = offsets_in(face.cell, shifts);
  Eigen::Matrix3d jacobian = Eigen::Matrix3d::Zero();
  jacobian(2, 2) = reference.dim == 2 ? 1 : 0;
  for (int i = 0; i < element.n_nodes(); ++i)
    for (int k = 0; k < reference.dim; ++k)
      jacobian.col(k) +=
          element.jets_at_nodes()((1 + k) * element.n_nodes() + node, i) * offsets[i];
  const auto [first, second] = reference.face_tangents(face.number);
  return Point(jacobian.lazyProduct(first)).cross(Point(jacobian.lazyProduct(second)));
}

Point FineMesh::centre(const Cell &cell) const {
  if (!reference.is_simplex)
    return (nodes[cell.nodes.front()] + nodes[cell.nodes.back()]) / 2;
  Point sum = Point::Zero();
  for (int corner = 0; corner < reference.n_corners(); ++corner)
    sum += nodes[cell.nodes[corner]];
  return sum / reference.n_corners();
}

bool FineMesh::may_contain(int cell, const Point &point) const {
  const Point &first = nodes[cells[cell].nodes.front()];
  double radius = 0;
  for (const int node : cells[cell].nodes)
    radius = std::max(radius, (nodes[node] - first).norm());
  return (point - first).norm() <= 1.5 * radius;
}

std::vector<bool> FineMesh::find_outer_nodes(const Element &element) const {
  std::vector<bool> is_outer(nodes.size());
  for (const OuterFace &face : outer_faces)
    for (int i = 0; i < element.n_nodes(); ++i)
      if (element.is_on_face(i, face.face_number))
        is_outer[cells[face.cell].nodes[i]] = true;
  return is_outer;
}

std::vector<std::pair<FaceOfCell, int>> FineMesh::refine_sides(
    const CoarseMesh &coarse, const std::vector<FaceOfCell> &sides) const {
  std::map<int, std::multimap<CoarseMesh::Face, int>> wanted; // by coarse cell
  for (int i = 0; i < static_cast<int>(sides.size()); ++i)
    wanted[sides[i].cell].emplace(coarse.face(sides[i].cell, sides[i].number), i);
  std::vector<std::pair<FaceOfCell, int>> faces;
  for (int cell = 0; cell < n_cells() && !wanted.empty(); ++cell) {
    const auto of_cell = wanted.find(cells[cell].coarse_cell);
    for (int number = 0; number < reference.n_faces() && of_cell != wanted.end(); ++number)
      if (const std::optional<CoarseMesh::Face> face = coarse_face(cell, number))
        for (auto [side, end] = of_cell->second.equal_range(*face); side != end; ++side)
          faces.push_back({{cell, number}, side->second});
  }
  return faces;
}

Matrix FineMesh::node_places(int dim) const {
  return Matrix::Map(nodes[0].data(), 3, n_nodes()).topRows(dim);
}

Eigen::MatrixXi FineMesh::cell_nodes() const {
  Eigen::MatrixXi table(cells[0].nodes.size(), n_cells());
  for (int cell = 0; cell < n_cells(); ++cell)
    table.col(cell) = Eigen::VectorXi::Map(cells[cell].nodes.data(), table.rows());
  return table;
}

std::unique_ptr<const FineMesh> FineMesh::create(const CoarseMesh &coarse, const Numbers &numbers,
                                                 int refinements, const Element &element) {
  LRFSI_ASSERT(coarse.dim == element.dim() && coarse.is_simplex == element.reference().is_simplex);
  return (coarse.is_simplex ? refine_simplices : refine_cubes)(coarse, numbers, refinements,
                                                               element);
}

} // namespace lrfsi
