#pragma once

#include <lrfsi/krylov/ellipse.h>
#include <lrfsi/linalg/dense.h>

// How far truncations of accuracy epsilon can move an iterate from the classical one, after
// Weinhandl, Benner and Richter, ZAMM 100 (2020). `sigma` is the norm of P^-1 A.

namespace lrfsi {

/// Theorem 6.9 in the form of Remark 6.11, where residuals are truncated before the solve with P.
/// `classical` and `truncated` are the coordinates of the two iterates in their Krylov bases.
double gmrest_bound(const Vector &classical, const Vector &truncated, double epsilon, double sigma,
                    double inverse_preconditioner_norm);

/// Theorem 6.14, for the iterates 1 to `count`. `epsilon_r` bounds the error of each P^-1 r.
Vector chebyshevt_bounds(const Ellipse &ellipse, int count, double epsilon, double epsilon_r,
                         double sigma);

} // namespace lrfsi
