#include "fsi/reshape/turning_slip.h"

#include "fsi/setup/node_conditions.h"
#include "fsi/setup/slip_walls.h"

#include <algorithm>

namespace lrfsi {
namespace {

double sine_between(const Point &a, const Point &b) {
  return a.normalized().cross(b.normalized()).norm();
}

// A curved slip wall has other equations than a flat one, and all samples must have the same.
// So on a flat wall, the normals at a node must agree with that at the first node of each face.
void require_flat(const RefinedDomain &domain, const std::vector<NodeOfFace> &wall,
                  const NodeShifts &shifts) {
  const auto normal = [&](const FaceOfCell &face, int node, const NodeShifts &by) {
    return domain.mesh.normal_at_node(face, node, domain.element, by);
  };
  const auto &[own_face, own_node] = wall.front();
  for (const NodeOfFace &other : wall) {
    int first = 0;
    while (!domain.element.is_on_face(first, other.face->number))
      ++first;
    const auto bend = [&, &own_face = own_face, &own_node = own_node](const NodeShifts &by) {
      return sine_between(normal(*own_face, own_node, by), normal(*other.face, first, by));
    };
    if (!own_face->is_curved_slip && bend(shifts) > 1e-5 + 10 * bend({}))
      throw SettingError(
          own_face->boundary->key,
          "Reshape bends the flat slip wall at " +
              describe_point(domain.mesh.nodes[domain.mesh.cells[own_face->cell].nodes[own_node]],
                             domain.element.dim()) +
              "; keep it flat, or draw it curved in the mesh");
  }
}

} // namespace

TurningSlipWalls::TurningSlipWalls(const RefinedDomain &domain, const ShapeModes &shape)
    : shape_(shape) {
  if (shape.size() == 0)
    return;
  std::vector<Vector> trials;
  for (const Trial &trial : shape.trials())
    trials.push_back(shape.as_coefficients(trial));
  const Vector as_drawn = Vector::Zero(shape.end_coefficient());
  for (const auto &[node, walls] : slip_walls_at_nodes(domain, /*with_flat_ones=*/true)) {
    std::vector<Point> normals;
    for (const std::vector<NodeOfFace> &faces : walls) {
      for (const Vector &trial : trials)
        require_flat(domain, faces, shape.shifts(trial.data()));
      Wall wall;
      for (const NodeOfFace &place : faces)
        wall.push_back(tangents_at(domain, place));
      add_slip_normal(normals, normal_of(wall, as_drawn.data()));
      if (normals.size() > walls_[node].size())
        walls_[node].push_back(std::move(wall));
    }
    const Eigen::Matrix3d drawn = normal_part(node, as_drawn.data());
    if (std::none_of(trials.begin(), trials.end(), [&, node = node](const Vector &trial) {
          return (normal_part(node, trial.data()) - drawn).norm() > 1e-10;
        }))
      walls_.erase(node);
  }
}

TurningSlipWalls::Tangents TurningSlipWalls::tangents_at(const RefinedDomain &domain,
                                                         const NodeOfFace &place) const {
  const Element &element = domain.element;
  const std::vector<int> &nodes = domain.mesh.cells[place.face->cell].nodes;
  const std::array<Point, 2> along = element.reference().face_tangents(place.face->number);
  Tangents tangents;
  for (int a = 0; a < 2; ++a) {
    tangents[a].setZero(3, 1 + shape_.size());
    tangents[a](2, 0) = element.dim() == 2 ? along[a].z() : 0;
    for (int i = 0; i < element.n_nodes(); ++i)
      for (int k = 0; k < element.dim(); ++k) {
        const double slope =
            along[a][k] * element.jets_at_nodes()((1 + k) * element.n_nodes() + place.node, i);
        tangents[a].col(0) += slope * (domain.mesh.nodes[nodes[i]] - domain.mesh.nodes[nodes[0]]);
        tangents[a].rightCols(shape_.size()) += slope * shape_.at(nodes[i]);
      }
  }
  return tangents;
}

// The mean of its faces' normals, weighted by their areas, as in setup/slip_walls.h.
Point TurningSlipWalls::normal_of(const Wall &wall, const double *coefficients) const {
  const auto weights = Vector::Map(coefficients + shape_.first_coefficient(), shape_.size());
  const auto reshaped = [&](const Eigen::Matrix3Xd &tangent) -> Point {
    return tangent.col(0) + tangent.rightCols(shape_.size()).lazyProduct(weights);
  };
  Point sum = Point::Zero();
  for (const auto &[first, second] : wall)
    sum += reshaped(first).cross(reshaped(second));
  return sum.normalized();
}

Eigen::Matrix3d TurningSlipWalls::normal_part(int node, const double *coefficients) const {
  Eigen::Matrix3d projector = Eigen::Matrix3d::Zero();
  for (const Wall &wall : walls_.at(node)) {
    const Point normal = normal_of(wall, coefficients);
    const Point rest = Point(normal - projector.lazyProduct(normal)).normalized();
    projector += rest.lazyProduct(rest.transpose());
  }
  return projector;
}

} // namespace lrfsi
