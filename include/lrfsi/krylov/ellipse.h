#pragma once

#include <complex>
#include <optional>
#include <vector>

namespace lrfsi {

/// The family of ellipses with the centre d and the foci d - c and d + c. For a spectrum that is
/// taller than wide, c is imaginary and c^2 negative.
struct Ellipse {
  double centre = 1;
  double focus_squared = 0;

  /// The Chebyshev step i is alpha_i r + (d alpha_i - 1) times the last. The recurrence starts from
  /// this alpha_0, though step 0 itself is r / d; it needs only c^2, which may be zero.
  double first_alpha() const { return 2 / centre; }
  double next_alpha(double alpha) const { return 1 / (centre - focus_squared / 4 * alpha); }

  /// By how much a Chebyshev step reduces the error along an eigenvalue, in the long run.
  double convergence_factor(std::complex<double> eigenvalue) const;
};

/// The ellipse with the smallest convergence factor for these eigenvalues and their conjugates.
/// There is none unless all lie to the right of the imaginary axis.
std::optional<Ellipse> best_ellipse(const std::vector<std::complex<double>> &eigenvalues);

} // namespace lrfsi
