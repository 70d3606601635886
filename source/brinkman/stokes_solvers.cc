#include "brinkman/stokes_solvers.h"

#include "base/assertion.h"
#include "krylov/fgmres.h"
#include "linalg/multigrid/amg.h"
#include "stochastic/block_solvers.h"

namespace lrfsi {
namespace {

std::vector<int> rows_where(const Vector &mask, double value) {
  std::vector<int> rows;
  for (int i = 0; i < mask.size(); ++i)
    if (mask[i] == value)
      rows.push_back(i);
  return rows;
}

// The square submatrix of the rows and columns that the ranks list in `owned_rows`, renumbered from
// zero.
SharedMatrix block_of(const SparseMatrix &matrix, const std::vector<int> &owned_rows) {
  const RowPartition rows(matrix.rows().communicator(), static_cast<int>(owned_rows.size()));
  Matrix owned_numbers = Matrix::Constant(matrix.rows().n_owned(), 1, -1);
  for (int i = 0; i < rows.n_owned(); ++i)
    owned_numbers(owned_rows[i]) = rows.first() + i;
  Matrix storage;
  const Eigen::VectorXi numbers = matrix.halo().extend(owned_numbers, storage).col(0).cast<int>();
  const SparseMatrix::Rows<const double> a = matrix.owned_rows();
  std::vector<SparseMatrix::Entry> entries;
  for (int i = 0; i < rows.n_owned(); ++i)
    for (int k = a.starts[owned_rows[i]]; k < a.starts[owned_rows[i] + 1]; ++k)
      if (numbers[a.columns[k]] >= 0)
        entries.push_back({rows.first() + i, numbers[a.columns[k]], a.values[k]});
  return std::make_shared<SparseMatrix>(rows, std::move(entries));
}

} // namespace

StokesSolvers::StokesSolvers(const NodalSpace &space, const FlowMatrices &matrices,
                             const StochasticSettings &settings)
    : space_(space),
      matrices_(matrices),
      settings_(settings),
      least_eigenvalue_(0),
      ratio_(space.element().dim() == 2 ? 4 : 10) { // in 3D each solver needs much memory
  // The lowest mode of the Laplacian on the cross-section of the channel.
  for (int k = 1; k < space.element().dim(); ++k)
    least_eigenvalue_ +=
        settings.field.mean *
        std::pow(M_PI / (settings.mesh.upper_corner[k] - settings.mesh.lower_corner[k]), 2);
}

int StokesSolvers::nearest_shift_index(double shift) const {
  return static_cast<int>(std::lround(std::log1p(shift / least_eigenvalue_) / std::log(ratio_)));
}

double StokesSolvers::shift_at(int index) const {
  return least_eigenvalue_ * (std::pow(ratio_, index) - 1);
}

// Solves the saddle point system [F B^T; B 0] by FGMRES, with the preconditioner [F 0; B -S]. One
// multigrid cycle stands in for F^-1, and the inverse of the pressure Schur complement is
//   S^-1 ~ M_p^-1 (nu K_p + M_rho + shift M_p) K_p^-1
// (Cahouet and Chabard, 1988). M_p, M_rho and K_p are the mass matrix, the mass matrix weighted by
// rho, and the Laplacian, all on the pressure.
StokesSolvers::Solver StokesSolvers::make_cahouet_chabard(const SharedMatrix &stokes,
                                                          double shift) const {
  const std::vector<int> v = rows_where(space_.pressure_mask(), 0);
  const std::vector<int> p = rows_where(space_.pressure_mask(), 1);
  const LinearMap velocity_cycle = make_amg_cycle(*block_of(*stokes, v));
  const LinearMap laplace_cycle = make_amg_cycle(*block_of(*matrices_.pressure_laplace, p));
  const LinearMap mass_inverse =
      make_mass_solver(block_of(*matrices_.pressure_mass, p), 1, space_.element().dim());
  const SharedMatrix reaction =
      block_of(space_.sum({{1, matrices_.pressure_drag}, {shift, matrices_.pressure_mass}}), p);
  const auto precondition = [=, viscosity = settings_.field.mean](const Matrix &r) {
    Matrix x = Matrix::Zero(r.rows(), r.cols());
    x(v, Eigen::all) = velocity_cycle(Matrix(r(v, Eigen::all)));
    const Matrix excess = Matrix(*stokes * x - r)(p, Eigen::all);
    x(p, Eigen::all) = mass_inverse(viscosity * excess + *reaction * laplace_cycle(excess));
    return x;
  };
  // These weights balance the momentum and the continuity rows in the norm of the residual.
  Vector weights = diagonal_of(*stokes);
  weights(p) = diagonal_of(*matrices_.pressure_mass)(p) / settings_.field.mean;
  weights = weights.cwiseSqrt().cwiseInverse();
  return [=](const MatrixView &block, double reduction) {
    const LinearSystem<BlockSpace> system{{stokes->rows().communicator(), weights},
                                          [&](const Matrix &x) { return *stokes * x; },
                                          std::cref(precondition),
                                          block};
    Matrix x = Matrix::Zero(block.rows(), block.cols());
    fgmres(system, x, {0, reduction, 100, 25});
    return x;
  };
}

Matrix StokesSolvers::solve(int index, const MatrixView &block, double reduction) {
  LRFSI_ASSERT(index >= 0 && block.rows() == space_.rows().n_owned());
  Solver &solver = solvers_[index];
  if (!solver) {
    const SharedMatrix stokes =
        std::make_shared<SparseMatrix>(space_
                                           .sum({{1, matrices_.mean_flow},
                                                 {1, matrices_.divergence},
                                                 {shift_at(index), matrices_.mass}})
                                           .compressed());
    if (settings_.block_solver == BlockSolver::amg)
      solver = make_cahouet_chabard(stokes, shift_at(index));
    else
      solver = [lu = make_direct_solver(*stokes)](const MatrixView &b, double) { return lu(b); };
  }
  return solver(block, reduction);
}

} // namespace lrfsi
