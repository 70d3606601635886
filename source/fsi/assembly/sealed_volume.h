#pragma once

#include "fsi/assembly/unknowns.h"
#include "fsi/outputs/surface_rule.h"

#include <lrfsi/linalg/halo.h>

namespace lrfsi {

/// The equation that a sealed fluid keeps its volume. It sets the level of the pressure, on which
/// the stationary equations of the flow are silent.
///
/// The volume gained is what the interface sweeps as it moves from X to X + u:
///   dV = int int_0^1 u . n(X + s u) da ds,
/// and its derivative in the direction w is int w . n(X + u) da. On a fixed domain n da stays as it
/// is. The residual is dV over the fluid's width, so that times the shear modulus it is a force.
class SealedVolume {
public:
  SealedVolume(const Unknowns::VolumeRow &row, const RefinedDomain &domain, const ShapeModes &shape,
               const Unknowns &unknowns, const Halo &halo, DomainModel model);

  int row() const { return row_; }

  /// `x` is a state with its halo.
  double residual(const double *x, const double *coefficients) const;

  /// Add the derivative to the row's entries, which follow its columns.
  void add_derivative(const double *x, const double *coefficients, double *entries) const;

private:
  struct FaceNode {
    int node;
    int slot;  ///< of its displacement in the halo
    int entry; ///< of its displacement in the row
  };

  struct Face {
    SurfaceRule rule;
    std::map<int, FaceNode> nodes; ///< by their number in the cell
  };

  /// n da on the interface X + s u.
  Vec<3, double> area_vector(const Face &face, int q, const double *x, const double *coefficients,
                             double s) const;

  const ShapeModes &shape_;
  int row_;
  int coefficient_;
  int dim_;
  double width_;
  bool moves_;
  std::vector<Face> faces_;
};

} // namespace lrfsi
