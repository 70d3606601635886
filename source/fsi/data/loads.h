#pragma once

#include "fsi/reshape/shape_modes.h"

namespace lrfsi {

enum class LoadKind { pressure, traction, spring, damper };

/// A load on some faces. Each of its modes is a term of the residual, with its weight as
/// coefficient.
struct SurfaceLoad {
  LoadKind kind;
  std::vector<FaceOfCell> faces;
  SeparatedFormula values; ///< by face, by point of its rule that has a weight, and by component
  int first_coefficient;
};

/// R in the pressure P + R Q on an open end.
struct Resistance {
  std::vector<FaceOfCell> faces;
  SeparatedFormula value;
  int coefficient;
};

/// The loads of all subsections Boundary.
class Loads {
public:
  /// Their coefficients are numbered after those of `shape`, which must outlive it. Throws
  /// SettingError.
  Loads(const RefinedDomain &domain, const ShapeModes &shape, const FsiSettings &settings);

  const std::vector<SurfaceLoad> &surface_loads() const { return surface_loads_; }

  /// In the order of RefinedDomain::resistances.
  const std::vector<Resistance> &resistances() const { return resistances_; }

  /// Of the whole residual, those of the materials and the shape included.
  int n_coefficients() const { return n_coefficients_; }

  /// Enter the loads' own into `coefficients`.
  void set_coefficients(const Trial &trial, Vector &coefficients) const;

private:
  std::vector<SurfaceLoad> surface_loads_;
  std::vector<Resistance> resistances_;
  int n_coefficients_;
};

} // namespace lrfsi
