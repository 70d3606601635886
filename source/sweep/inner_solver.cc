#include "sweep/inner_solver.h"

#include <random>

namespace lrfsi {
namespace {

// The same entries on any number of ranks.
Matrix random_block(const RowPartition &rows, int n_columns) {
  std::mt19937_64 generator(1);
  generator.discard(1ULL * rows.first() * n_columns);
  Matrix block(rows.n_owned(), n_columns);
  for (int i = 0; i < rows.n_owned(); ++i)
    for (int j = 0; j < n_columns; ++j)
      block(i, j) = std::ldexp(static_cast<double>(generator()), -63) - 1;
  return block;
}

} // namespace

Ellipse find_ellipse(const BatchJacobian &jacobians, const FactorizedJacobian &preconditioner,
                     int arnoldi_steps) {
  const ScopedTimer timer("ellipse");
  const RowPartition &rows = jacobians.reference().rows();
  const KroneckerOperator op = jacobians.op().restricted_to(jacobians.extreme_samples());
  const Matrix start = preconditioner.weights().cwiseInverse().asDiagonal() *
                       random_block(rows, static_cast<int>(jacobians.extreme_samples().size()));
  const LinearSystem<BlockSpace> system{
      {rows.communicator(), preconditioner.weights()},
      op,
      [&](const Matrix &r) { return preconditioner.precondition(r); },
      op(start)};
  std::vector<std::complex<double>> spectrum = ritz_values(system, arnoldi_steps);
  // Ritz values fall a little short of the rim. Missing it near zero only slows the iteration, but
  // missing the far end makes it diverge.
  constexpr double margin = 1.02;
  for (std::complex<double> &value : spectrum)
    if (value.real() > 1)
      value = 1. + margin * (value - 1.);
  if (const std::optional<Ellipse> ellipse = best_ellipse(spectrum))
    return *ellipse;
  throw RunError(
      "no ellipse holds the spectrum, so the Chebyshev iteration cannot converge; use GMRES, or a "
      "narrower range");
}

LinearSystem<LowRankSpace> low_rank_system(const BatchJacobian &jacobians,
                                           const FactorizedJacobian &preconditioner,
                                           LowRankMatrix right_hand_side,
                                           const Truncation &truncation, double of_directions) {
  const Communicator &communicator = jacobians.reference().rows().communicator();
  const Truncation coarse{truncation.max_rank, of_directions};
  // Truncate first, since each column of the left factor costs a solve; but finely, since the solve
  // amplifies some of what is lost.
  const auto precondition = [&preconditioner, communicator, coarse](const LowRankMatrix &residual) {
    LowRankMatrix result =
        truncated(communicator, residual, {coarse.max_rank, coarse.relative / 100});
    result.left = preconditioner.precondition(result.left);
    return result;
  };
  return {{communicator, preconditioner.weights(), truncation, coarse},
          jacobians.op(),
          precondition,
          std::move(right_hand_side)};
}

} // namespace lrfsi
