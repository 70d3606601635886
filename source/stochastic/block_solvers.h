#pragma once

#include "fe/nodal_space.h"
#include "stochastic/settings.h"

// Exact and approximate inverses of finite element matrices, from which the preconditioners are
// built. Each is a fixed linear map that acts on all columns of a block, that is, of a dense matrix
// whose rows are distributed over the MPI ranks. Making and applying them are collective.

namespace lrfsi {

/// The inverse of `matrix`, which is factorized once.
LinearMap make_direct_solver(const SparseMatrix &matrix);

/// For a positive definite `matrix`: one algebraic multigrid cycle if `kind` is amg, and otherwise
/// the direct solver.
LinearMap make_block_solver(const SparseMatrix &matrix, BlockSolver kind);

/// Chebyshev semi-iteration with Jacobi's method (Wathen and Rees, 2009). `mass` is the mass matrix
/// of elements of `degree` 1 or 2 in `dim` dimensions. The result is zero in rows whose diagonal
/// entry is zero, such as the pressure rows of a velocity mass matrix.
LinearMap make_mass_solver(const SharedMatrix &mass, int degree, int dim);

/// The diagonal entries of the rows that this rank owns.
Vector diagonal_of(const SparseMatrix &matrix);

} // namespace lrfsi
