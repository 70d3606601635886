#include "brinkman/stokes_solvers.h"

#include "krylov/fgmres.h"
#include "linalg/amg.h"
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

// The diagonal block of some owned rows, numbered anew.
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
      ratio_(space.element().dim() == 2 ? 4 : 10) { // in 3D a rung is dear
  for (int k = 1; k < space.element().dim(); ++k)
    least_eigenvalue_ +=
        settings.field.mean *
        std::pow(M_PI / (settings.mesh.upper_corner[k] - settings.mesh.lower_corner[k]), 2);
}

int StokesSolvers::rung_for(double shift) const {
  return static_cast<int>(std::lround(std::log1p(shift / least_eigenvalue_) / std::log(ratio_)));
}

double StokesSolvers::shift_of(int rung) const {
  return least_eigenvalue_ * (std::pow(ratio_, rung) - 1);
}

// FGMRES with [A 0; B -S], where S^-1 = M_p^-1 (nu K_p + M_rho + shift M_p) K_p^-1 (Cahouet and
// Chabard, 1988).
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
  // With these weights the rows of momentum and of continuity count alike.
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

Matrix StokesSolvers::solve(int rung, const MatrixView &block, double reduction) {
  Solver &solver = solvers_[rung];
  if (!solver) {
    const SharedMatrix stokes =
        std::make_shared<SparseMatrix>(space_
                                           .sum({{1, matrices_.mean_flow},
                                                 {1, matrices_.divergence},
                                                 {shift_of(rung), matrices_.mass}})
                                           .compressed());
    if (settings_.block_solver == BlockSolver::amg)
      solver = make_cahouet_chabard(stokes, shift_of(rung));
    else
      solver = [lu = make_direct_solver(*stokes)](const MatrixView &b, double) { return lu(b); };
  }
  return solver(block, reduction);
}

} // namespace lrfsi
