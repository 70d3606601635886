#include "stochastic/block_solvers.h"

#include "linalg/amg.h"
#include "linalg/staged_lu.h"

#include <lrfsi/krylov/chebyshev.h>

namespace lrfsi {

LinearMap make_direct_solver(const SparseMatrix &matrix) {
  const auto lu = std::make_shared<StagedLU>(std::vector<int>(matrix.rows().n_owned(), 0));
  lu->factorize(matrix);
  return [lu](const MatrixView &block) { return lu->solve(block); };
}

LinearMap make_block_solver(const SparseMatrix &matrix, BlockSolver kind) {
  return kind == BlockSolver::amg ? make_amg_cycle(matrix) : make_direct_solver(matrix);
}

Vector diagonal_of(const SparseMatrix &matrix) {
  const SparseMatrix::Rows<const double> a = matrix.owned_rows();
  Vector diagonal = Vector::Zero(matrix.rows().n_owned());
  for (int i = 0; i < diagonal.size(); ++i)
    for (int k = a.starts[i]; k < a.starts[i + 1]; ++k)
      if (matrix.halo().global_index(a.columns[k]) == matrix.rows().first() + i)
        diagonal[i] = a.values[k];
  return diagonal;
}

LinearMap make_mass_solver(const SharedMatrix &mass, int degree, int dim) {
  constexpr double error = 5e-3;
  const Communicator &communicator = mass->rows().communicator();
  const Vector diagonal = diagonal_of(*mass);
  const Vector inverse = (diagonal.array() > 0).select(diagonal.cwiseInverse(), 0);

  // These bound the spectrum on boxes. A distorted Q1 mesh can exceed the upper one, which would
  // make the map indefinite; there the row sums bound it.
  const double least = std::pow(0.5, dim);
  double greatest = std::pow(degree == 1 ? 1.5 : 1.25, dim);
  if (const Vector sums = inverse.cwiseProduct(*mass * Vector::Ones(inverse.size())); degree == 1)
    greatest = communicator.max(std::max(greatest, sums.size() > 0 ? sums.maxCoeff() : 0));
  const Ellipse ellipse{(greatest + least) / 2, std::pow((greatest - least) / 2, 2)};
  const int n_steps = static_cast<int>(
      std::ceil(std::log(error / 2) / std::log(ellipse.convergence_factor(least))));

  return [=](const MatrixView &block) {
    const ScopedTimer timer("mass solves");
    const LinearSystem<BlockSpace> system{
        {communicator, {}},
        [&](const Matrix &x) { return *mass * x; },
        [&](const Matrix &r) { return Matrix(inverse.asDiagonal() * r); },
        block};
    Matrix x = Matrix::Zero(block.rows(), block.cols());
    chebyshev(system, x, ellipse, {0, 0, n_steps, n_steps, /*is_single_cycle=*/true});
    return x;
  };
}

} // namespace lrfsi
