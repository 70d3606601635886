#include "sweep/matrix_equation.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/krylov/chebyshev.h>
#include <lrfsi/krylov/gmres.h>

#include <random>
#include <set>

namespace lrfsi {
namespace {

// The same entries on any number of ranks.
Matrix random_block(const RowPartition &rows, int n_columns) {
  std::mt19937_64 generator(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must repeat
  generator.discard(1ULL * rows.first() * n_columns);
  Matrix block(rows.n_owned(), n_columns);
  for (int i = 0; i < rows.n_owned(); ++i)
    for (int j = 0; j < n_columns; ++j)
      block(i, j) = std::ldexp(static_cast<double>(generator()), -63) - 1;
  return block;
}

// The spectrum of P^-1 A reaches farthest at the extreme samples, where a few Arnoldi steps find
// its rim. They fall a little short of it, hence the margin.
Ellipse find_ellipse(const MatrixEquation &equation, const FactorizedJacobian &jacobian) {
  const ScopedTimer timer("ellipse");
  constexpr int arnoldi_steps = 8;
  constexpr double margin = 1.03;
  const RowPartition &rows = equation.mean_jacobian().rows();
  const KroneckerOperator op = equation.op().restricted_to(equation.extreme_samples());
  const Matrix start = jacobian.weights().cwiseInverse().asDiagonal() *
                       random_block(rows, static_cast<int>(equation.extreme_samples().size()));
  const LinearSystem<BlockSpace> system{{rows.communicator(), jacobian.weights()},
                                        op,
                                        [&](const Matrix &r) { return jacobian.precondition(r); },
                                        op(start)};
  std::vector<std::complex<double>> spectrum = ritz_values(system, arnoldi_steps);
  for (std::complex<double> &value : spectrum)
    value = std::polar(std::pow(std::abs(value), value.real() < 1 ? 1 : margin), std::arg(value));
  if (const std::optional<Ellipse> ellipse = best_ellipse(spectrum))
    return *ellipse;
  throw RunError(
      "no ellipse holds the spectrum, so chebyshevt cannot converge; use gmrest or more clusters");
}

} // namespace

MatrixEquation::MatrixEquation(const Equations &equations, const Batch &batch, int anchor,
                               const Vector &state, Linearization linearization) {
  const Matrix &c = batch.coefficients;
  const int n_terms = static_cast<int>(c.rows());
  const Vector ones = Vector::Ones(batch.size());
  const Vector least = c.rowwise().minCoeff();
  const Vector greatest = c.rowwise().maxCoeff();
  const Vector mean = (least + greatest) / 2;

  mean_jacobian_ = std::make_shared<SparseMatrix>(equations.jacobian(state, mean, linearization));
  operator_.add_term(mean_jacobian_, ones);

  // Written about the anchor, where the residual is small, so that no large terms cancel.
  const Matrix terms = equations.residual_terms(state, n_terms);
  right_hand_side_ = {equations.evaluate(state, c.col(anchor)).residuals, -ones};
  right_hand_side_.add(
      1, {equations.dirichlet_modes(),
          (batch.dirichlet_weights.colwise() - batch.dirichlet_weights.col(anchor)).transpose()});

  std::set<int> extremes{anchor};
  for (int q = 0; q < n_terms; ++q) {
    if (least[q] == greatest[q])
      continue;
    operator_.add_term(
        std::make_shared<SparseMatrix>(equations.jacobian_term(state, q, n_terms, linearization)),
        c.row(q).transpose() - mean[q] * ones);
    right_hand_side_.add(-1, {terms.col(q), c.row(q).transpose() - c(q, anchor) * ones});
    // Several samples of a grid tie for an extreme; the first and the last are opposite corners.
    for (const double extreme : {least[q], greatest[q]}) {
      int first = 0;
      int from_end = 0;
      (c.row(q).array() - extreme).abs().minCoeff(&first);
      (c.row(q).reverse().array() - extreme).abs().minCoeff(&from_end);
      extremes.insert({first, batch.size() - 1 - from_end});
    }
  }
  extreme_samples_.assign(extremes.begin(), extremes.end());
}

SolverReport solve_matrix_equation(const MatrixEquation &equation,
                                   const FactorizedJacobian &jacobian, InnerSolver solver,
                                   const Truncation &truncation, const SolverControl &control,
                                   LowRankMatrix &update) {
  const Communicator &communicator = equation.mean_jacobian().rows().communicator();
  const Truncation coarse{truncation.max_rank, 1e-6};
  // Truncate first: each column of the left factor costs a solve.
  const auto precondition = [&](const LowRankMatrix &residual) {
    LowRankMatrix result =
        truncated(communicator, residual, {coarse.max_rank, coarse.relative / 100});
    result.left = jacobian.precondition(result.left);
    return result;
  };
  const LinearSystem<LowRankSpace> system{{communicator, jacobian.weights(), truncation, coarse},
                                          equation.op(),
                                          precondition,
                                          equation.right_hand_side()};
  if (solver == InnerSolver::gmrest)
    return gmres(system, update, control);
  const SolverReport report = chebyshev(system, update, find_ellipse(equation, jacobian), control);
  if (report.outcome == SolverReport::diverged)
    throw RunError("chebyshevt diverged; use gmrest or more clusters");
  return report;
}

} // namespace lrfsi
