#pragma once

#include "fsi/reshape/shape_modes.h"

// In a fluid at rest, the pressure rho h with the head h = g . x + constant balances gravity. On
// straight cells the discrete equations keep that balance. On curved ones they miss it in two ways,
// and in a slow flow of water either would stir the fluid more than its inlet does:
//
//   1. The pressure's shape functions cannot follow h. So the stress also gets what they miss.
//   2. In 3D the rule of a cell is not exact for that state. So its error is taken out again.

namespace lrfsi {

class Hydrostatics {
public:
  /// `gravity` may be empty. The other arguments must outlive it.
  Hydrostatics(const RefinedDomain &domain, const ShapeModes &shape,
               const std::vector<double> &gravity);

  const Point &gravity() const { return gravity_; }
  bool has_gravity() const { return !gravity_.isZero(0); }

  /// The hydrostatic pressure over the density. It is zero at the top of the fluid.
  double head(const Point &place) const { return gravity_.dot(place) - top_potential_; }

  /// By how much a sample's shape changes g . x at the top of the fluid.
  double change_of_top(const Vector &coefficients) const;

  /// At each node of the cell, the head less that of its first node.
  Vector nodal_heads(int cell) const;

  /// At each point of the rule, the head less its interpolant between the nodes of the pressure.
  Vector missed_heads(int cell, const Rule &rule) const;

  /// What the momentum residual of the fluid at rest lacks, over the density, as (node, component).
  /// Empty where the rule is exact.
  Matrix quadrature_error(int cell) const;

private:
  const FineMesh &mesh_;
  const Element &element_;
  const ShapeModes &shape_;
  std::vector<int> rim_nodes_; ///< of the fluid, if it is reshaped
  Point gravity_ = Point::Zero();
  double top_potential_ = HUGE_VAL; ///< g . x at the top of the fluid
};

} // namespace lrfsi
