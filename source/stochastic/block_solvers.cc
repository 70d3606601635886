#include "stochastic/block_solvers.h"

#include "linalg/amg.h"
#include "linalg/staged_lu.h"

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

} // namespace lrfsi
