#pragma once

#include "mesh/reference_cell.h"

#include <lrfsi/linalg/dense.h>

#include <array>
#include <functional>
#include <vector>

namespace lrfsi {

/// The shape functions of one degree at the points of a rule.
struct ShapeTables {
  std::array<Matrix, 3> values; ///< in one direction of a cube: (point, function)
  Matrix jets;                  ///< on the cell: (jet * n_points + point, function)
};

/// A quadrature rule on the reference cell, or on one of its faces. The rule of a face has as many
/// points as that of the cell, with zero weights for those that are not in the face, so that faces
/// need no kernels of their own.
struct Rule {
  int face = -1;
  std::vector<Point> points;
  std::vector<double> weights;
  std::array<Matrix, 3> derivatives; ///< along a cube's axis, from values at the points to slopes
  ShapeTables shapes;
  ShapeTables pressure_shapes;
};

/// The rule of a triangle has the degree 5, and that of a tetrahedron 3. That keeps the order of
/// P2, and is exact for the volume and the flux of a deformed cell.
constexpr int points_in_simplex(int dim) {
  return dim == 2 ? 7 : 8;
}

/// Continuous Lagrange elements on the reference cell. On a cube all numbering is lexicographic. A
/// simplex has its corners first, and then a node on each of simplex_edges.
class Element {
public:
  /// On a cube. Each degree is 1 or 2, and that of the pressure is no higher. Equal degrees are
  /// stabilized.
  Element(int dim, int degree, int pressure_degree);

  /// P2, with a pressure in P1.
  static Element on_simplex(int dim);

  const ReferenceCell &reference() const { return reference_; }
  int dim() const { return reference_.dim; }
  int degree() const { return degree_; }
  int pressure_degree() const { return pressure_degree_; }

  int n_nodes() const { return static_cast<int>(nodes_.size()); }
  const Point &node(int i) const { return nodes_[i]; }
  bool is_on_face(int node, int face) const { return reference_.is_on_face(nodes_[node], face); }

  /// The node of each pressure shape function.
  const std::vector<int> &pressure_nodes() const { return pressure_nodes_; }

  /// Of each rule. On a cube they are as many as the nodes.
  int n_points() const { return static_cast<int>(cell_rule().points.size()); }
  const Rule &cell_rule() const { return rules_.front(); }
  const Rule &face_rule(int face) const { return rules_[1 + face]; }

  /// The shape functions of one degree at some points, laid out like ShapeTables::jets.
  using JetsAt = std::function<Matrix(const std::vector<Point> &, int degree)>;
  Matrix jets_at(const std::vector<Point> &points, int degree) const {
    return jets_at_(points, degree);
  }
  const Matrix &jets_at_nodes() const { return jets_at_nodes_; }
  Vector shape_values(const Point &point, int degree) const {
    return jets_at({point}, degree).row(0);
  }

  /// The points from which gradients are extrapolated to the nodes, and as (node, point) the matrix
  /// that does so.
  const Rule &gradient_rule() const { return gradient_rule_; }
  const Matrix &points_to_nodes() const { return points_to_nodes_; }

  /// (node, pressure shape function)
  Matrix pressure_at_nodes() const { return jets_at(nodes_, pressure_degree_).topRows(n_nodes()); }

  /// The pressure stabilization of a cell, without its factor 1 / (rho nu), from the volume weights
  /// of its quadrature points. Empty for an element that needs none.
  Matrix stabilization(const Vector &weights) const;
  double stabilization_constant() const { return degree_ == 1 ? 0.02 : 0.005; }

  /// The stabilization acts on the pressure at each `node` less `share` times that at a `corner`.
  struct CornerShare {
    int node;
    int corner; ///< among the nodes
    double share;
  };
  const std::vector<CornerShare> &unstabilized_part() const { return unstabilized_part_; }

private:
  Element() = default;
  Rule make_rule(int face) const;

  ReferenceCell reference_{};
  int degree_ = 2;
  int pressure_degree_ = 1;
  JetsAt jets_at_;
  Matrix jets_at_nodes_;
  std::vector<Point> nodes_;
  std::vector<int> pressure_nodes_;
  std::vector<Rule> rules_;
  Rule gradient_rule_;
  Matrix points_to_nodes_;
  std::vector<CornerShare> unstabilized_part_;
  Matrix stabilized_gradients_;
};

} // namespace lrfsi
