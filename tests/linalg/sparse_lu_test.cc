#include "linalg/staged_solver.h"
#include "linalg/tall_product.h"
#include "support/helpers.h"

#include <lrfsi/base/threads.h>

#include <gtest/gtest.h>

namespace lrfsi::test {
namespace {

// A grid of side x side nodes with random entries. Half of the diagonal is zero, so that pivots
// must be searched for and delayed, and the pattern is not symmetric.
Matrix grid_matrix_with_zero_pivots(int side) {
  const int n = side * side;
  const Matrix values = random_matrix(n, 6, 1);
  Matrix a = Matrix::Zero(n, n);
  for (int i = 0; i < n; ++i) {
    const int partner = i ^ 1;
    a(i, partner) = 4 + values(i, 0);
    a(i, i) = i % 2 == 0 ? 0 : values(i, 1);
    int k = 2;
    for (const int j : {i - side, i + side, i + 2, i + side + 2})
      if (const double value = values(i, k++); j >= 0 && j < n)
        a(i, j) = value / 2;
  }
  return a;
}

} // namespace

TEST(SparseLU, SolvesWithZeroPivotsForAnyNumberOfColumnsAndThreads) {
  const Matrix a = grid_matrix_with_zero_pivots(30);
  const RowPartition rows = RowPartition::even(Communicator(), static_cast<int>(a.rows()));
  const int threads_before = n_threads();
  for (const int threads : {1, 2, 5}) {
    set_n_threads(rows.communicator().size() == 1 ? threads : 1);
    StagedSolver lu(std::vector<int>(rows.n_owned(), 0));
    lu.factorize(to_sparse(rows, a));
    for (const int width : {1, 5, 11, 33}) {
      const Matrix x = random_matrix(rows.n_rows(), width, 2);
      EXPECT_LT(relative_difference(whole_of(rows, lu.solve(owned_part(rows, a * x))), x), 1e-12);
    }
  }
  set_n_threads(threads_before);
}

TEST(TallProduct, EqualsThatOfEigenForAllShapesOfTheLastTile) {
  for (const int height : {0, 1, 23, 24, 1700})
    for (const int width : {1, 2, 8, 13}) {
      const Matrix tall = random_matrix(height + 3, 7, 1);
      const Matrix small = random_matrix(7, width, 2);
      const Matrix expected = tall.bottomRows(height).lazyProduct(small);
      Matrix product = tall_product(tall.bottomRows(height), small);
      EXPECT_LE((product - expected).norm(), 1e-14 * expected.norm());
      if (height == 0)
        continue;
      add_tall_product(tall.bottomRows(height), 2 * small, product);
      EXPECT_LE((product - 3 * expected).norm(), 1e-14 * expected.norm());
    }
}

} // namespace lrfsi::test
