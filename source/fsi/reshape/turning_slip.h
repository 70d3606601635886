#pragma once

#include "fsi/reshape/shape_modes.h"

namespace lrfsi {

/// The nodes of the slip walls whose normals depend on the shape, with those normals.
class TurningSlipWalls {
public:
  /// `shape` must outlive it. Throws SettingError if the shape bends a flat slip wall.
  TurningSlipWalls(const RefinedDomain &domain, const ShapeModes &shape);

  bool has(int node) const { return walls_.count(node) > 0; }

  /// The orthogonal projector on the normals of such a node, for the `coefficients` of a sample.
  Eigen::Matrix3d normal_part(int node, const double *coefficients) const;

private:
  /// The two tangents of a face at a node are these times (1, a_1, a_2, ...).
  using Tangents = std::array<Eigen::Matrix3Xd, 2>;

  /// The faces around a node that share one normal.
  using Wall = std::vector<Tangents>;

  Tangents tangents_at(const RefinedDomain &domain, const NodeOfFace &place) const;
  Point normal_of(const Wall &wall, const double *coefficients) const;

  const ShapeModes &shape_;
  std::map<int, std::vector<Wall>> walls_;
};

} // namespace lrfsi
