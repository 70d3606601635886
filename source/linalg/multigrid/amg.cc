#include "linalg/multigrid/amg.h"

#include "base/assertion.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/timer.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MultiVector.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#undef million // of ML; the linter reads this file together with others

namespace lrfsi {
namespace {

struct Multigrid {
  // ML needs its own copy: it wants the owned columns first, and would aggregate across zeros.
  explicit Multigrid(const SparseMatrix &original)
      : map(original.halo().owned_map()), matrix(Copy, map, 0) {
    const SparseMatrix::Rows<const double> a = original.owned_rows();
    for (int i = 0; i < original.rows().n_owned(); ++i) {
      std::vector<int> columns;
      std::vector<double> values;
      for (int k = a.starts[i]; k < a.starts[i + 1]; ++k)
        if (a.values[k] != 0) {
          columns.push_back(original.halo().global_index(a.columns[k]));
          values.push_back(a.values[k]);
        }
      matrix.InsertGlobalValues(original.rows().first() + i, static_cast<int>(columns.size()),
                                values.data(), columns.data());
    }
    matrix.FillComplete();

    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("aggregation: type", "Uncoupled");
    options.set("smoother: type", "symmetric Gauss-Seidel");
    options.set("smoother: sweeps", 2);
    options.set("coarse: max size", 500);
    cycle = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix, options);
    if (cycle->IsPreconditionerComputed() == 0)
      throw RunError("the algebraic multigrid cannot be set up; choose the direct solver");
  }

  Epetra_Map map;
  Epetra_CrsMatrix matrix;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
};

} // namespace

LinearMap make_amg_cycle(const SparseMatrix &matrix) {
  const ScopedTimer timer("multigrid setup");
  return [multigrid = std::make_shared<Multigrid>(matrix)](const MatrixView &block) {
    const ScopedTimer timer("multigrid cycles");
    const int n = static_cast<int>(block.rows());
    LRFSI_ASSERT(block.cols() == 0 || n == multigrid->map.NumMyElements());
    Matrix solution = Matrix::Zero(n, block.cols());
    for (int j = 0; j < block.cols(); ++j) {
      const Epetra_MultiVector b(View, multigrid->map, const_cast<double *>(block.col(j).data()), n,
                                 1);
      Epetra_MultiVector x(View, multigrid->map, solution.col(j).data(), n, 1);
      multigrid->cycle->ApplyInverse(b, x);
    }
    return solution;
  };
}

} // namespace lrfsi
