#include "stochastic/block_solvers.h"

#include "base/assertion.h"
#include "linalg/multigrid/amg.h"
#include "linalg/pack.h"
#include "linalg/row_product.h"
#include "linalg/staged_solver.h"

#include <lrfsi/base/threads.h>
#include <lrfsi/base/timer.h>
#include <lrfsi/krylov/ellipse.h>

namespace lrfsi {
namespace {

// With D = diag(M), the eigenvalues of D^-1 M lie in an interval that depends on the element but
// not on the mesh size. A fixed number of Chebyshev steps for that interval therefore reaches a
// fixed accuracy, and is a linear, symmetric map, as MINRES requires of its preconditioner.
//
// Eight columns at a time go through all steps while they are in the cache. That is ten times as
// fast as the general Chebyshev solver on the whole block.
class MassSolver {
public:
  MassSolver(SharedMatrix mass, int degree, int dim) : mass_(std::move(mass)) {
    // The remaining error oscillates and the stiffness matrix amplifies it, so it must be small.
    constexpr double error = 1e-4;
    const Vector diagonal = diagonal_of(*mass_);
    inverse_ = (diagonal.array() > 0).select(diagonal.cwiseInverse(), 0);

    // These bounds on the eigenvalues hold for rectangular cells. A distorted Q1 mesh can exceed
    // the upper one, which would make the map indefinite. There we take Gershgorin's bound.
    const double least = std::pow(0.5, dim);
    double greatest = std::pow(degree == 1 ? 1.5 : 1.25, dim);
    const Vector sums = inverse_.cwiseProduct(*mass_ * Vector::Ones(inverse_.size()));
    if (degree == 1 && sums.size() > 0)
      greatest = std::max(greatest, sums.maxCoeff());
    greatest = mass_->rows().communicator().max(greatest);
    ellipse_ = {(greatest + least) / 2, std::pow((greatest - least) / 2, 2)};
    n_steps_ = static_cast<int>(
        std::ceil(std::log(error / 2) / std::log(ellipse_.convergence_factor(least))));
  }

  Matrix operator()(const MatrixView &block) const {
    LRFSI_ASSERT(block.rows() == inverse_.size());
    const ScopedTimer timer("mass solves");
    Matrix solution(block.rows(), block.cols());
    const auto solve = [&](int group) { solve_group(block, group, solution); };
    if (is_distributed())
      for (int group = 0; group < n_lane_groups(block); ++group)
        solve(group);
    else
      parallel_for(n_lane_groups(block), solve);
    return solution;
  }

private:
  bool is_distributed() const { return mass_->rows().communicator().size() > 1; }

  void fetch_ghosts(const Lanes *owned, Lanes *all) const {
    Matrix block(inverse_.size(), n_lanes);
    for (int i = 0; i < block.rows(); ++i)
      unpack_lanes(owned[i], 0, i, block);
    Matrix storage;
    pack_lanes(mass_->halo().extend(block, storage), 0, 0, mass_->halo().size(), all);
  }

  void solve_group(const MatrixView &block, int group, Matrix &solution) const {
    const int n = static_cast<int>(block.rows());
    const SparseMatrix::Rows<const double> a = mass_->owned_rows();
    std::vector<Lanes> b(n);
    std::vector<Lanes> step(n);
    std::vector<Lanes> all(mass_->halo().size());
    Lanes *x = all.data() + (n > 0 ? mass_->halo().local_index(mass_->rows().first()) : 0);
    pack_lanes(block, group, 0, n, b.data());
    for (int i = 0; i < n; ++i)
      x[i] = step[i] = inverse_[i] / ellipse_.centre * b[i];
    double alpha = ellipse_.first_alpha();
    for (int count = 1; count < n_steps_; ++count) {
      if (is_distributed())
        fetch_ghosts(x, all.data());
      alpha = ellipse_.next_alpha(alpha);
      run_vectorized([&] {
        for (int i = 0; i < n; ++i)
          step[i] = (ellipse_.centre * alpha - 1) * step[i] +
                    alpha * inverse_[i] * (b[i] - row_product(a, i, all.data()));
        for (int i = 0; i < n; ++i)
          x[i] += step[i];
      });
    }
    for (int i = 0; i < n; ++i)
      unpack_lanes(x[i], group, i, solution);
  }

  SharedMatrix mass_;
  Vector inverse_; ///< D^-1, with zero where D is zero
  Ellipse ellipse_;
  int n_steps_;
};

} // namespace

LinearMap make_direct_solver(const SparseMatrix &matrix) {
  const auto lu = std::make_shared<StagedSolver>(std::vector<int>(matrix.rows().n_owned(), 0));
  lu->factorize(matrix);
  return [lu](const MatrixView &block) { return lu->solve(block); };
}

LinearMap make_block_solver(const SparseMatrix &matrix, BlockSolver kind) {
  return kind == BlockSolver::amg ? make_amg_cycle(matrix) : make_direct_solver(matrix);
}

LinearMap make_mass_solver(const SharedMatrix &mass, int degree, int dim) {
  LRFSI_ASSERT((degree == 1 || degree == 2) && (dim == 2 || dim == 3));
  return MassSolver(mass, degree, dim);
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
