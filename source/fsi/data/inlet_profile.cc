#include "fsi/data/inlet_profile.h"

#include <Eigen/SparseCholesky>

#include <algorithm>

namespace lrfsi {
namespace {

std::vector<PointGeometry> points_on_inlet(const RefinedDomain &domain,
                                           const std::vector<FaceOfCell> &faces,
                                           const NodeShifts &shifts) {
  std::vector<PointGeometry> points;
  for (const auto &[cell, number] : faces) {
    const Rule &rule = domain.element.face_rule(number);
    const std::vector<PointGeometry> all = domain.mesh.geometry(cell, rule, shifts);
    for (std::size_t q = 0; q < all.size(); ++q)
      if (rule.weights[q] != 0)
        points.push_back(all[q]);
  }
  return points;
}

// The outward normal. The slack admits coordinates that were written with few digits.
Point require_flat_inlet(const RefinedDomain &domain, const Boundary &inlet,
                         const std::vector<PointGeometry> &points, bool is_reshaped) {
  Point normal = Point::Zero();
  Eigen::AlignedBox3d box;
  for (const PointGeometry &point : points) {
    normal += point.weight * point.normal;
    box.extend(point.position);
  }
  normal.normalize();
  for (const PointGeometry &point : points)
    if (!((point.normal - normal).norm() < 1e-2) ||
        std::abs(normal.dot(point.position - points[0].position)) > 1e-3 * box.diagonal().norm())
      throw SettingError(inlet.key,
                         "a flow rate needs an inlet in one plane, and this one leaves it at " +
                             describe_point(point.position, domain.element.dim()) +
                             (is_reshaped ? ", as Reshape moves it" : "") +
                             "; split it, or use Type = velocity");
  return normal;
}

} // namespace

Vector developed_profile(const RefinedDomain &domain, const Boundary &inlet,
                         const std::vector<int> &nodes,
                         const std::function<Point(int node, const Point &)> &along_slip_walls,
                         const NodeShifts &shifts) {
  const std::vector<FaceOfCell> faces = domain.faces_of(inlet, Medium::fluid);
  if (faces.empty())
    return {};
  if (nodes.empty())
    throw SettingError(inlet.key, "every node of the inlet is on a wall; raise Refinements");
  const int dim = domain.element.dim();
  const int n = domain.element.n_points();
  const int n_unknowns = static_cast<int>(nodes.size());
  const std::vector<PointGeometry> all_points = points_on_inlet(domain, faces, shifts);
  if (!std::all_of(all_points.begin(), all_points.end(),
                   [](const PointGeometry &point) { return point.weight > 0; }))
    return Vector::Zero(1L * dim * n_unknowns);
  const Point normal = require_flat_inlet(domain, inlet, all_points, static_cast<bool>(shifts));

  // (grad w, grad phi) = (1, phi), with the gradients along the inlet.
  const Eigen::Matrix3d along = Eigen::Matrix3d::Identity() - normal * normal.transpose();
  std::vector<Eigen::Triplet<double>> entries;
  Vector areas = Vector::Zero(n_unknowns);
  for (const auto &[cell, number] : faces) {
    const Rule &rule = domain.element.face_rule(number);
    const std::vector<PointGeometry> points = domain.mesh.geometry(cell, rule, shifts);
    std::map<int, int> unknown_of; // the cell's node
    for (int i = 0; i < domain.element.n_nodes(); ++i)
      if (const auto [first, end] =
              std::equal_range(nodes.begin(), nodes.end(), domain.mesh.cells[cell].nodes[i]);
          first != end && domain.element.is_on_face(i, number))
        unknown_of[i] = static_cast<int>(first - nodes.begin());
    for (int q = 0; q < n; ++q) {
      const auto gradient = [&](int i) {
        Point sum = Point::Zero();
        for (int k = 0; k < dim; ++k)
          sum += rule.shapes.jets((1 + k) * n + q, i) * points[q].inverse_jacobian.row(k);
        return Point(along * sum);
      };
      for (const auto &[i, row] : unknown_of) {
        areas[row] += points[q].weight * rule.shapes.jets(q, i);
        for (const auto &[j, column] : unknown_of)
          entries.emplace_back(row, column, points[q].weight * gradient(i).dot(gradient(j)));
      }
    }
  }
  // An inlet with only slip walls around it has a singular matrix. A trace of the mass matrix makes
  // its solution the constant that it should be.
  for (int i = 0; i < n_unknowns; ++i)
    entries.emplace_back(i, i, 1e-9 * areas[i] / std::pow(areas.sum(), 2. / (dim - 1)));
  Eigen::SparseMatrix<double> laplacian(n_unknowns, n_unknowns);
  laplacian.setFromTriplets(entries.begin(), entries.end());
  const Vector speeds = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(laplacian).solve(areas);

  const std::map<int, Point> normals = domain.integrated_normals(faces, shifts);
  Matrix velocities(dim, n_unknowns);
  double flux = 0;
  for (int i = 0; i < n_unknowns; ++i) {
    const Point direction = along_slip_walls(nodes[i], normal);
    const Point velocity = speeds[i] / direction.dot(normal) * direction;
    velocities.col(i) = velocity.head(dim);
    flux += velocity.dot(normals.at(nodes[i]));
  }
  return -velocities.reshaped() / flux;
}

} // namespace lrfsi
