#include "fsi/assembly/hydrostatics.h"

#include <algorithm>
#include <set>

namespace lrfsi {

Hydrostatics::Hydrostatics(const RefinedDomain &domain, const ShapeModes &shape,
                           const std::vector<double> &gravity)
    : mesh_(domain.mesh), element_(domain.element), shape_(shape) {
  std::copy(gravity.begin(), gravity.end(), gravity_.data());
  for (const FineMesh::Cell &cell : mesh_.cells)
    if (medium_of(cell) == Medium::fluid)
      for (const int node : cell.nodes)
        top_potential_ = std::min(top_potential_, gravity_.dot(mesh_.nodes[node]));
  if (shape.size() == 0 || !has_gravity())
    return;
  std::set<int> nodes;
  for (const FaceOfCell &face : domain.rim_of_fluid())
    for (const int node : domain.nodes_on(face))
      nodes.insert(node);
  rim_nodes_.assign(nodes.begin(), nodes.end());
}

double Hydrostatics::change_of_top(const Vector &coefficients) const {
  const NodeShifts shifts = shape_.shifts(coefficients.data());
  double change = rim_nodes_.empty() ? 0 : HUGE_VAL;
  for (const int node : rim_nodes_)
    change = std::min(change, head(mesh_.nodes[node]) + gravity_.dot(shifts(node)));
  return change;
}

Vector Hydrostatics::nodal_heads(int cell) const {
  const std::vector<int> &nodes = mesh_.cells[cell].nodes;
  Vector heads(element_.n_nodes());
  for (int i = 0; i < heads.size(); ++i)
    heads[i] = gravity_.dot(mesh_.nodes[nodes[i]] - mesh_.nodes[nodes[0]]);
  return heads;
}

Vector Hydrostatics::missed_heads(int cell, const Rule &rule) const {
  const Vector heads = nodal_heads(cell);
  const Vector at_pressure_nodes = heads(element_.pressure_nodes());
  return rule.shapes.jets.topRows(element_.n_points()).lazyProduct(heads) -
         rule.pressure_shapes.jets.topRows(element_.n_points()).lazyProduct(at_pressure_nodes);
}

// By Gauss' theorem, (h, grad phi) + (g, phi) over the cell is <h n, phi> over its faces. In that
// form it cancels between neighbours, and against the terms of an outflow or a slip wall.
Matrix Hydrostatics::quadrature_error(int cell) const {
  if (element_.dim() == 2 || !has_gravity())
    return {};
  const int n_points = element_.n_points();
  Matrix error = Matrix::Zero(element_.n_nodes(), 3);
  const Matrix &jets = element_.cell_rule().shapes.jets;
  const std::vector<PointGeometry> inside = mesh_.geometry(cell, element_.cell_rule());
  for (int q = 0; q < n_points; ++q)
    for (int i = 0; i < element_.n_nodes(); ++i) {
      const Point on_reference(jets(n_points + q, i), jets(2 * n_points + q, i),
                               jets(3 * n_points + q, i));
      const Point gradient = inside[q].inverse_jacobian.transpose().lazyProduct(on_reference);
      error.row(i) +=
          inside[q].weight * (head(inside[q].position) * gradient + jets(q, i) * gravity_);
    }
  const double rounding = 1e-12 * error.cwiseAbs().maxCoeff();
  for (int face = 0; face < element_.reference().n_faces(); ++face) {
    const Rule &rule = element_.face_rule(face);
    const std::vector<PointGeometry> points = mesh_.geometry(cell, rule);
    for (int q = 0; q < n_points; ++q)
      for (int i = 0; i < element_.n_nodes(); ++i)
        error.row(i) -=
            points[q].weight * head(points[q].position) * rule.shapes.jets(q, i) * points[q].normal;
  }
  return error.cwiseAbs().maxCoeff() > rounding ? error : Matrix();
}

} // namespace lrfsi
