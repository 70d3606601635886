#pragma once

namespace lrfsi {

/// The terms g_q of the residual, named after their coefficients c_q.
namespace term {
enum Index {
  unit,          ///< 1: pressure, continuity and mesh motion
  viscous,       ///< rho_f nu
  fluid_mass,    ///< rho_f: the fluid's inertia and weight
  stabilization, ///< 1 / (rho_f nu)
  shear,         ///< mu
  lame,          ///< lambda
  solid_mass,    ///< rho_s: the solid's inertia and weight
  count
};
} // namespace term

} // namespace lrfsi
