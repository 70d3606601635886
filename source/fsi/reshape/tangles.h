#pragma once

#include "fsi/reshape/shape_modes.h"

namespace lrfsi {

/// The cell that a shape squeezes most, at one of its corners or quadrature points.
struct WorstCell {
  double volume_ratio = HUGE_VAL; ///< reshaped over drawn
  int cell = 0;

  bool is_tangled() const { return !(volume_ratio > 1e-9); }
};

/// For each of the `trials`. All ranks call it together.
std::vector<WorstCell> find_worst_cells(const RefinedDomain &domain, const ShapeModes &shape,
                                        const std::vector<Trial> &trials,
                                        const Communicator &communicator);

/// The centre of that cell as drawn.
std::string describe_place(const FineMesh &mesh, const WorstCell &worst);

/// Log the worst cell over the corners of the range of the shapes and some samples. Warn if it is
/// tangled, or if a boundary is dragged along.
void log_shape_survey(const RefinedDomain &domain, const ShapeModes &shape,
                      const Communicator &communicator);

} // namespace lrfsi
