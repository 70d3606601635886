#pragma once

#include <lrfsi/linalg/dense.h>

#include <complex>
#include <vector>

// LAPACK on matrices that one rank holds whole. All throw RunError on entries that are not finite.

namespace lrfsi {

/// a = u diag(sigma) v^T, with sigma falling.
struct ThinSVD {
  Matrix u;
  Vector sigma;
  Matrix v;
};
ThinSVD thin_svd(Matrix a);

/// The shortest x that minimizes |a x - b|, ignoring singular values below cutoff * the largest.
Matrix least_squares(const Matrix &a, const Matrix &b, double cutoff = 1e-14);

std::vector<std::complex<double>> eigenvalues(Matrix a);

} // namespace lrfsi
