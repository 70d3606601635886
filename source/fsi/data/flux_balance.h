#pragma once

#include "fsi/data/prescribed_values.h"

namespace lrfsi {

/// What enters an enclosed flow must leave it, or its equations have no solution. Interpolation
/// spoils that balance a little, which is made good here. A larger mismatch is refused.
class FluxBalance {
public:
  /// All arguments must outlive it.
  FluxBalance(const RefinedDomain &domain, const EnclosedFlows &enclosed,
              const PrescribedValues &prescribed, const ShapeModes &shape, DomainModel model);

  /// The modes of the prescribed values, each with a net flux of zero. Throws SettingError.
  Matrix modes(double time) const;

  /// Throws SettingError if the fluxes do not balance somewhere in the range.
  void require_balance() const;

private:
  struct InletNode {
    int first_unknown; ///< among the prescribed ones
    Point normal;      ///< times its shape function, integrated
    Point outward;     ///< the same, but never zero
    bool is_exact;     ///< as part of a flow rate
  };

  struct Enclosure {
    std::string place;
    std::vector<BoundaryFace> faces;
    std::vector<InletNode> inlet_nodes;
    bool has_moving_wall = false;
    bool has_reshaped_inlet = false; ///< then no fixed correction suits all samples
    std::string key = "Boundaries/Inflow velocity";
  };

  void scale_leaving_side(const Enclosure &enclosure, Matrix &mode) const;
  void correct_each_mode(const Enclosure &enclosure, Matrix &modes) const;
  void require_balance(const Enclosure &enclosure, const Matrix &nodal, const Trial &trial) const;

  const RefinedDomain &domain_;
  const PrescribedValues &prescribed_;
  const ShapeModes &shape_;
  int dim_;
  bool moves_;
  std::vector<Enclosure> enclosures_;
};

} // namespace lrfsi
