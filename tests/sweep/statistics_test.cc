#include "support/helpers.h"

#include <lrfsi/sweep/statistics.h>

#include <gtest/gtest.h>

namespace lrfsi::test {

TEST(Statistics, OfTheFactorsEqualThoseOfTheConvergedColumns) {
  SweepResult result;
  result.converged = {true, true, false, true, true, true, true};
  result.pieces = {{{0, 2, 4, 6}, {random_matrix(9, 2, 1), random_matrix(4, 2, 2)}, {}},
                   {{1, 3, 5}, {random_matrix(9, 5, 3), random_matrix(3, 5, 4)}, {}}};
  for (SolutionPiece &piece : result.pieces) // a mean that would swamp a sum of plain squares
    piece.states.add(1e7, {Matrix::Ones(9, 1), Matrix::Ones(piece.states.n_columns(), 1)});
  Matrix columns(9, 6);
  columns << result.state(0), result.state(1), result.state(3), result.state(4), result.state(5),
      result.state(6);
  const Vector mean = columns.rowwise().mean();
  const StateStatistics statistics = state_statistics(result);
  EXPECT_LT(relative_difference(statistics.mean, mean), 1e-14);
  EXPECT_LT(relative_difference(statistics.standard_deviation,
                                (columns.colwise() - mean).rowwise().norm() / std::sqrt(6)),
            1e-7);
}

TEST(Statistics, SobolIndicesOfAProductAndASum) {
  // f = x + 2 x z + y, where x, y and z have mean zero and the variances 1, 2/3 and 1.
  const SampleSet grid = grid_samples({{-1, 1}, {7}, {-1, 0, 1}, {-1, 1}});
  const Vector f = grid.row(0) + 2 * grid.row(0).cwiseProduct(grid.row(3)) + grid.row(2);
  const SobolIndices indices = sobol_indices(f, {2, 1, 3, 2});
  const double variance = 1 + 4 + 2. / 3;
  EXPECT_LT(relative_difference(indices.first_order, Eigen::Vector4d(1, 0, 2. / 3, 0) / variance),
            1e-14);
  EXPECT_LT(relative_difference(indices.total, Eigen::Vector4d(5, 0, 2. / 3, 4) / variance), 1e-14);
}

} // namespace lrfsi::test
