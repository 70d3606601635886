#pragma once

#include "base/lanes.h"
#include "fsi/assembly/unknowns.h"
#include "fsi/data/materials.h"

#include <lrfsi/linalg/halo.h>

// The von Mises stress in the solid and the shear stress on the walls of the fluid, at the nodes.
//
// 1. In each cell, take grad u and grad v at the Gauss points, and extrapolate them to the nodes.
//    The cell's map may be singular at a corner, so they are not evaluated there.
// 2. Compute the stress at each node of the cell or face, with that face's own normal.
// 3. Average at each node, but only within one material. So neither the fluid's zero nor another
//    solid's stress is smeared across an interface, and no edge has a mean normal.

namespace lrfsi {

/// Where each node of a cell has its unknowns: in `halo`, or without one in a whole state.
std::vector<int> slots_of(const FineMesh::Cell &cell, const Unknowns &unknowns, const Halo *halo);

/// One of the two stresses on some parts of the mesh, for eight states at once.
class NodalStress {
public:
  /// As the number of a face, it stands for the cell itself.
  static constexpr int whole_cell = -1;

  /// Each of `parts` is a whole cell of solid, or a face of a cell of fluid. With a `halo`, which
  /// must have their nodes, only the owned nodes get an average.
  NodalStress(const RefinedDomain &domain, const ShapeModes &shape, const Unknowns &unknowns,
              const Materials &materials, DomainModel model, const std::vector<FaceOfCell> &parts,
              const Halo *halo);

  /// The stress of one part at each node of its cell, before averaging. It is zero off a face.
  void evaluate_part(int part, const Lanes *x, const Lanes *coefficients, Lanes *values) const;

  std::vector<Lanes> averages(const Lanes *x, const Lanes *coefficients) const;

  /// Which of the averages belongs to node i of a part's cell, or -1.
  int average_of(int part, int i) const { return parts_[part].averages[i]; }

private:
  struct Part {
    FaceOfCell place;
    int first_coefficient;
    int law; ///< among material_names()
    const FineMesh::Cell *cell;
    std::vector<int> slots;
    std::vector<Eigen::Matrix3d> inverse_jacobians; ///< at the Gauss points
    std::vector<Point> normals;                     ///< of a face there, times the area
    std::vector<int> averages;
  };

  template <int dim>
  void evaluate_part(const Part &part, const Lanes *x, const Lanes *coefficients,
                     Lanes *values) const;

  const Element &element_;
  const ShapeModes &shape_;
  bool moves_;
  std::vector<Part> parts_;
  std::vector<double> counts_; ///< of the values in each average
};

} // namespace lrfsi
