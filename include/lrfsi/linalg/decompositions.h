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

/// a = q r, where q has orthonormal columns, as many as a has rows or columns.
struct ThinQR {
  Matrix q;
  Matrix r;
};
ThinQR thin_qr(Matrix a);

/// The `count` largest eigenvalues of a symmetric matrix, falling, with orthonormal vectors.
struct Eigenpairs {
  Vector values;
  Matrix vectors;
};
Eigenpairs largest_eigenpairs(Matrix a, int count);

/// The shortest x that minimizes |a x - b|, ignoring singular values below cutoff * the largest.
Matrix least_squares(const Matrix &a, const Matrix &b, double cutoff = 1e-14);

std::vector<std::complex<double>> eigenvalues(Matrix a);

} // namespace lrfsi
