#pragma once

#include "fe/vtu.h"
#include "fsi/data/prescribed_values.h"
#include "fsi/outputs/stresses.h"

namespace lrfsi {

/// The faces of fluid to which it sticks: walls, the interface, and those faces of an inlet whose
/// velocity lies along them.
std::vector<FaceOfCell> find_walls(const RefinedDomain &domain, const PrescribedValues &prescribed,
                                   const TimeSettings &time);

/// The two stresses on the whole mesh, for a VTU file.
class StressFields {
public:
  /// All arguments but `walls` must outlive it.
  StressFields(const RefinedDomain &domain, const ShapeModes &shape, const Unknowns &unknowns,
               const Materials &materials, DomainModel model, std::vector<FaceOfCell> walls);

  /// At each node of each cell. The first is zero in the fluid, and the second off the walls.
  std::vector<CellFields::Field> operator()(const Vector &whole_state,
                                            const Vector &coefficients) const;

private:
  const FineMesh &mesh_;
  std::vector<FaceOfCell> solid_cells_;
  std::vector<FaceOfCell> walls_;
  NodalStress von_mises_;
  NodalStress wall_shear_;
};

} // namespace lrfsi
