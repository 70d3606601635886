#include "linalg/staged_solver.h"
#include "support/helpers.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/linalg/decompositions.h>

#include <gtest/gtest.h>

#include <stdexcept>

namespace lrfsi::test {
namespace {

// Three stages that take turns by row, each tied to itself and to the earlier ones.
Matrix staged_matrix(int n) {
  Matrix a = random_matrix(n, n, 1);
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      a(i, j) *= j % 3 > i % 3 || (i % 3 == 0 && i != j) ? 0 : std::pow(1e3, i % 3);
  return a;
}

StagedSolver lu_with_three_stages(const RowPartition &rows) {
  std::vector<int> stages;
  for (int row = rows.first(); rows.owns(row); ++row)
    stages.push_back(row % 3);
  return StagedSolver(stages);
}

} // namespace

TEST(Dense, TriangularFactorResolvesAConditionOf1e13) {
  const RowPartition rows = RowPartition::even(Communicator(), 5000);
  const Vector sigma = (Vector(4) << 1, 1e-4, 1e-9, 1e-13).finished();
  const Vector weights = random_matrix(5000, 1, 3).array() + 2;
  const Matrix block = weights.cwiseInverse().asDiagonal() * thin_svd(random_matrix(5000, 4, 1)).u *
                       sigma.asDiagonal() * thin_svd(random_matrix(4, 4, 2)).u;
  const Matrix r =
      triangular_factor(rows.communicator(), owned_part(rows, block), owned_part(rows, weights));
  EXPECT_LT((thin_svd(r).sigma.cwiseQuotient(sigma).array() - 1).abs().maxCoeff(), 1e-2);
}

TEST(Dense, InnerProductsAreWeighted) {
  const RowPartition rows = RowPartition::even(Communicator(), 3000);
  const Matrix a = random_matrix(3000, 2, 1);
  const Matrix b = random_matrix(3000, 5, 2);
  const Vector w = random_matrix(3000, 1, 3);
  EXPECT_LT(relative_difference(inner_products(rows.communicator(), owned_part(rows, a),
                                               owned_part(rows, b), owned_part(rows, w)),
                                a.transpose() * w.cwiseAbs2().asDiagonal() * b),
            1e-13);
}

TEST(SparseMatrix, ProductsAndColumnNormsEqualTheDenseOnes) {
  const RowPartition rows = RowPartition::even(Communicator(), 31);
  const Matrix a = staged_matrix(31);
  const SparseMatrix sparse = to_sparse(rows, a);
  for (const int width : {1, 3, 8, 19}) {
    const Matrix x = random_matrix(31, width, 2);
    EXPECT_LT(relative_difference(whole_of(rows, sparse.compressed() * owned_part(rows, x)), a * x),
              1e-14);
  }
  EXPECT_LT(
      relative_difference(whole_of(rows, sparse.column_norms()), a.colwise().norm().transpose()),
      1e-14);
}

TEST(SparseMatrix, AnEntryOutOfRangeIsRefused) {
  EXPECT_THROW(SparseMatrix(RowPartition::even(Communicator(), 3), {{0, 3, 1.}}), RunError);
}

TEST(Halo, ARowThatItDoesNotHoldBreaksAnAssertion) {
  const RowPartition rows = RowPartition::even(Communicator(), 20);
  const Halo halo(rows, {0});
  EXPECT_EQ(halo.local_index(0), 0);
  for (int row = 1; row <= rows.n_rows(); ++row)
    if (rows.owns(row))
      EXPECT_EQ(halo.global_index(halo.local_index(row)), row);
    else
      EXPECT_THROW(halo.local_index(row), std::logic_error);
}

TEST(SparseMatrix, ABlockOfAnotherHeightBreaksAnAssertion) {
  const RowPartition rows = RowPartition::even(Communicator(), 6);
  const SparseMatrix a = to_sparse(rows, staged_matrix(6));
  const Matrix too_tall = Matrix::Ones(rows.n_owned() + 1, 2);
  EXPECT_THROW(a * too_tall, std::logic_error);
}

TEST(StagedSolver, SolvesABlockTriangularSystem) {
  // With two rows and three ranks, one rank owns nothing.
  for (const int n : {2, 40}) {
    const RowPartition rows = RowPartition::even(Communicator(), n);
    const Matrix x = random_matrix(n, 11, 2);
    StagedSolver lu = lu_with_three_stages(rows);
    lu.factorize(to_sparse(rows, staged_matrix(n)));
    EXPECT_TRUE(lu.is_exact());
    EXPECT_LT(
        relative_difference(whole_of(rows, lu.solve(owned_part(rows, staged_matrix(n) * x))), x),
        1e-10);
  }
}

TEST(StagedSolver, NoticesANewPatternAndWhatItIgnores) {
  const RowPartition rows = RowPartition::even(Communicator(), 12);
  StagedSolver lu = lu_with_three_stages(rows);
  Matrix a = staged_matrix(12);
  lu.factorize(to_sparse(rows, a));
  a(0, 11) = 1;
  lu.factorize(to_sparse(rows, a));
  EXPECT_FALSE(lu.is_exact());
  const Matrix x = random_matrix(12, 1, 2);
  EXPECT_LT(
      relative_difference(whole_of(rows, lu.solve(owned_part(rows, staged_matrix(12) * x))), x),
      1e-10);
}

TEST(StagedSolver, RefusesASingularMatrixAndANaN) {
  const RowPartition rows = RowPartition::even(Communicator(), 2);
  StagedSolver lu(std::vector<int>(rows.n_owned(), 0));
  EXPECT_THROW(lu.factorize(to_sparse(rows, Matrix::Ones(2, 2))), SingularMatrix);
  EXPECT_THROW(lu.factorize(to_sparse(rows, Matrix::Zero(2, 2))), SingularMatrix);
  EXPECT_THROW(lu.factorize(to_sparse(rows, Matrix::Constant(2, 2, NAN))), SingularMatrix);
}

TEST(StagedSolver, UsesSinglePrecisionOnlyWhileThatIsAccurate) {
  // A band of 2.4 million entries, whose condition is set by the excess of its diagonal.
  constexpr int n = 60000;
  constexpr int half_band = 20;
  const RowPartition rows = RowPartition::even(Communicator(), n);
  StagedSolver lu(std::vector<int>(rows.n_owned(), 0));
  for (const double excess : {10., 1e-7}) {
    std::vector<SparseMatrix::Entry> entries;
    for (int i = rows.first(); rows.owns(i); ++i)
      for (int j = std::max(0, i - half_band); j < std::min(n, i + half_band + 1); ++j)
        entries.push_back({i, j, i == j ? 2 * half_band + excess : -1});
    const SparseMatrix a(rows, std::move(entries));
    lu.factorize(a);
    EXPECT_EQ(lu.is_exact(), excess < 1);
    const Matrix x = Matrix::Constant(rows.n_owned(), 1, 1e-60);
    EXPECT_LT(relative_difference(lu.solve(a * x), x), 1e-5);
  }
}

} // namespace lrfsi::test
