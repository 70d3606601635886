#include "fe/element.h"

#include "base/assertion.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <unsupported/Eigen/KroneckerProduct>

namespace lrfsi {
namespace {

using LinePoints = std::vector<dealii::Point<1>>;

LinePoints lagrange_nodes(int degree) {
  LinePoints nodes;
  for (int i = 0; i <= degree; ++i)
    nodes.emplace_back(1. * i / degree);
  return nodes;
}

// (point, function): the values or the slopes of the Lagrange polynomials of `nodes`.
Matrix tabulate(const LinePoints &nodes, const LinePoints &points, int derivative = 0) {
  const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(nodes);
  Matrix table(points.size(), nodes.size());
  std::vector<double> jet(2);
  for (int q = 0; q < table.rows(); ++q)
    for (int i = 0; i < table.cols(); ++i) {
      basis[i].value(points[q][0], jet);
      table(q, i) = jet[derivative];
    }
  return table;
}

// The first direction runs fastest.
template <class Factor>
Matrix tensor_product(int dim, const Factor &factor) {
  Matrix product = factor(0);
  for (int k = 1; k < dim; ++k)
    product = Eigen::kroneckerProduct(factor(k), product).eval();
  return product;
}

std::vector<Point> tensor_points(int dim, const std::array<LinePoints, 3> &lines) {
  const std::size_t n = lines[0].size();
  std::vector<Point> points(dim == 2 ? n * n : n * n * n);
  for (std::size_t q = 0; q < points.size(); ++q)
    points[q] = {lines[0][q % n][0], lines[1][q / n % n][0], dim == 2 ? 0 : lines[2][q / n / n][0]};
  return points;
}

ShapeTables tabulate_shapes(int dim, int degree, const std::array<LinePoints, 3> &lines) {
  ShapeTables tables;
  for (int k = 0; k < dim; ++k)
    tables.values[k] = tabulate(lagrange_nodes(degree), lines[k]);
  for (int jet = 0; jet <= dim; ++jet) {
    const Matrix part = tensor_product(dim, [&](int k) {
      return tabulate(lagrange_nodes(degree), lines[k], k + 1 == jet ? 1 : 0);
    });
    tables.jets.conservativeResize((jet + 1) * part.rows(), part.cols());
    tables.jets.bottomRows(part.rows()) = part;
  }
  return tables;
}

Matrix cube_jets(int dim, const std::vector<Point> &points, int degree) {
  const auto n_points = static_cast<Eigen::Index>(points.size());
  Matrix jets((dim + 1) * n_points, static_cast<int>(std::pow(degree + 1, dim)));
  for (int q = 0; q < n_points; ++q) {
    std::array<LinePoints, 3> lines;
    for (int k = 0; k < dim; ++k)
      lines[k].emplace_back(points[q][k]);
    jets(Eigen::seqN(q, dim + 1, n_points), Eigen::all) = tabulate_shapes(dim, degree, lines).jets;
  }
  return jets;
}

} // namespace

Element::Element(int dim, int degree, int pressure_degree)
    : reference_{dim},
      degree_(degree),
      pressure_degree_(pressure_degree),
      jets_at_(
          [dim](const std::vector<Point> &points, int of) { return cube_jets(dim, points, of); }) {
  LRFSI_ASSERT((dim == 2 || dim == 3) && 1 <= pressure_degree && pressure_degree <= degree &&
               degree <= 2);
  const LinePoints line = lagrange_nodes(degree_);
  nodes_ = tensor_points(dim, {line, line, line});
  jets_at_nodes_ = tabulate_shapes(dim, degree_, {line, line, line}).jets;
  std::vector<int> vertices;
  for (int i = 0; i < n_nodes(); ++i) {
    const bool is_vertex = (nodes_[i].array() == nodes_[i].array().round()).all();
    if (is_vertex)
      vertices.push_back(i);
    if (is_vertex || pressure_degree_ == 2)
      pressure_nodes_.push_back(i);
  }
  for (int face = -1; face < 2 * dim; ++face)
    rules_.push_back(make_rule(face));
  gradient_rule_ = cell_rule();
  points_to_nodes_ = tensor_product(
      dim, [&](int) { return tabulate(dealii::QGauss<1>(degree_ + 1).get_points(), line); });

  // q1 penalizes the pressure gradient (Brezzi and Pitkaranta). q2 penalizes that of the pressure
  // less its multilinear interpolant (local projection, Becker and Braack).
  if (pressure_degree_ == degree_) {
    Matrix fluctuation = Matrix::Identity(n_nodes(), n_nodes());
    for (int i = 0; i < n_nodes() && degree_ == 2; ++i)
      for (int corner = 0; corner < reference_.n_corners(); ++corner)
        if (const double share = reference_.weight(corner, nodes_[i]); share != 0) {
          unstabilized_part_.push_back({i, vertices[corner], share});
          fluctuation(i, vertices[corner]) -= share;
        }
    stabilized_gradients_ = cell_rule().shapes.jets.bottomRows(1L * dim * n_nodes()) * fluctuation;
  }
}

Rule Element::make_rule(int face) const {
  const dealii::QGauss<1> gauss(degree_ + 1);
  std::array<LinePoints, 3> lines{gauss.get_points(), gauss.get_points(), gauss.get_points()};
  std::array<Vector, 3> weights;
  weights.fill(Eigen::Map<const Vector>(gauss.get_weights().data(), degree_ + 1));
  if (face >= 0) {
    lines[face / 2] = lagrange_nodes(degree_);
    weights[face / 2] = Vector::Unit(degree_ + 1, face % 2 == 0 ? 0 : degree_);
  }

  Rule rule;
  rule.face = face;
  rule.points = tensor_points(dim(), lines);
  const Matrix products = tensor_product(dim(), [&](int k) { return Matrix(weights[k]); });
  rule.weights.assign(products.data(), products.data() + products.size());
  for (int k = 0; k < dim(); ++k)
    rule.derivatives[k] = tabulate(lines[k], lines[k], 1);
  rule.shapes = tabulate_shapes(dim(), degree_, lines);
  rule.pressure_shapes = tabulate_shapes(dim(), pressure_degree_, lines);
  return rule;
}

// alpha sum_k (h_k d_k p, h_k d_k xi). Derivatives on the reference cell carry the width h_k of the
// cell in their own direction, so a long thin cell is not overdamped across.
Matrix Element::stabilization(const Vector &weights) const {
  if (stabilized_gradients_.size() == 0)
    return {};
  const Vector repeated = stabilization_constant() * weights.replicate(dim(), 1);
  return stabilized_gradients_.transpose() * (repeated.asDiagonal() * stabilized_gradients_);
}

} // namespace lrfsi
