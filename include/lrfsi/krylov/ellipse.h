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

  /// By how much a Chebyshev step reduces the error along an eigenvalue, in the long run.
  double convergence_factor(std::complex<double> eigenvalue) const;
};

/// The ellipse with the smallest convergence factor for these eigenvalues and their conjugates.
/// There is none unless all lie to the right of the imaginary axis.
std::optional<Ellipse> best_ellipse(const std::vector<std::complex<double>> &eigenvalues);

} // namespace lrfsi
