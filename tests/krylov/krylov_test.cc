#include "support/helpers.h"

#include <lrfsi/krylov/bicgstab.h>
#include <lrfsi/krylov/chebyshev.h>
#include <lrfsi/krylov/gmres.h>
#include <lrfsi/lowrank/kronecker_operator.h>

#include <gtest/gtest.h>

namespace lrfsi::test {
namespace {

// Each rank has all of it.
LinearSystem<BlockSpace> dense_system(const Matrix &a, const Matrix &b) {
  return {{Communicator(MPI_COMM_SELF), {}},
          [a](const Matrix &x) { return Matrix(a * x); },
          [](const Matrix &r) { return r; },
          b};
}

// (I + d_j K) x_j = b for d_j in [-1, 1], with a K that is not symmetric.
class ShiftedSystems : public testing::Test {
protected:
  static constexpr int n = 30;
  static constexpr int m = 25;

  ShiftedSystems() {
    op_.add_term(std::make_shared<SparseMatrix>(to_sparse(rows_, Matrix::Identity(n, n))),
                 Vector::Ones(m));
    op_.add_term(std::make_shared<SparseMatrix>(to_sparse(rows_, k_)), d_);
  }

  LinearSystem<LowRankSpace> low_rank(const Truncation &rule) const {
    return {{rows_.communicator(), {}, rule, rule},
            op_,
            [](const LowRankMatrix &r) { return r; },
            {owned_part(rows_, b_), Vector::Ones(m)}};
  }
  LinearSystem<BlockSpace> full() const {
    return {{rows_.communicator(), {}},
            op_,
            [](const Matrix &r) { return r; },
            owned_part(rows_, b_.replicate(1, m))};
  }
  LowRankMatrix zero() const { return LowRankMatrix::zero(rows_.n_owned(), m); }

  double error(const LowRankMatrix &x) const {
    Matrix exact(n, m);
    for (int j = 0; j < m; ++j)
      exact.col(j) = least_squares(Matrix::Identity(n, n) + d_[j] * k_, b_);
    return relative_difference(whole_of(rows_, x.columns(0, m)), exact);
  }

  // Runs `solve(system, x, control)` for some steps in both formats.
  template <class Solver>
  void expect_classical_iterates(const Solver &solve) const {
    for (int steps = 1; steps <= 7; ++steps) {
      LowRankMatrix truncated_x = zero();
      Matrix x = Matrix::Zero(rows_.n_owned(), m);
      solve(low_rank({}), truncated_x, SolverControl{0, 0, steps, 4});
      solve(full(), x, SolverControl{0, 0, steps, 4});
      EXPECT_LT(relative_difference(whole_of(rows_, truncated_x.columns(0, m)), whole_of(rows_, x)),
                1e-12);
    }
  }

private:
  RowPartition rows_ = RowPartition::even(Communicator(), n);
  Matrix k_ = 0.1 * random_matrix(n, n, 1);
  Matrix b_ = random_matrix(n, 1, 2);
  Vector d_ = Vector::LinSpaced(m, -1, 1);
  KroneckerOperator op_;
};

} // namespace

TEST_F(ShiftedSystems, GmrestMatchesDenseSolves) {
  LowRankMatrix x = zero();
  EXPECT_EQ(gmres(low_rank({0, 1e-12}), x, {0, 1e-10, 100, 6}).outcome, SolverReport::converged);
  EXPECT_LT(error(x), 1e-9);
  EXPECT_LT(x.rank(), 18);
}

TEST_F(ShiftedSystems, ChebyshevtMatchesDenseSolvesWithTheEllipseItFinds) {
  LowRankMatrix x = zero();
  const Ellipse ellipse = best_ellipse(ritz_values(full(), 12)).value();
  EXPECT_EQ(chebyshev(low_rank({0, 1e-12}), x, ellipse, {0, 1e-10, 100, 6}).outcome,
            SolverReport::converged);
  EXPECT_LT(error(x), 1e-9);
}

TEST_F(ShiftedSystems, TruncatedBicgstabMatchesDenseSolves) {
  LowRankMatrix x = zero();
  EXPECT_EQ(bicgstab(low_rank({0, 1e-12}), x, {0, 1e-10, 100, 6}).outcome, SolverReport::converged);
  EXPECT_LT(error(x), 1e-9);
}

TEST_F(ShiftedSystems, WithoutTruncationTheIteratesAreTheClassicalOnes) {
  expect_classical_iterates(
      [](const auto &system, auto &x, const auto &control) { bicgstab(system, x, control); });
  expect_classical_iterates(
      [](const auto &system, auto &x, const auto &control) { gmres(system, x, control); });
  expect_classical_iterates([](const auto &system, auto &x, const auto &control) {
    chebyshev(system, x, {1, 0.04}, control);
  });
}

TEST_F(ShiftedSystems, TooLowARankIsReportedAsStagnation) {
  LowRankMatrix x = zero();
  EXPECT_EQ(gmres(low_rank({3}), x, {0, 1e-10, 100, 6}).outcome, SolverReport::stagnated);
  EXPECT_EQ(x.rank(), 3);
  EXPECT_LT(error(x), 1e-2);
}

TEST_F(ShiftedSystems, ChebyshevtNoticesAWrongEllipse) {
  LowRankMatrix x = zero();
  EXPECT_EQ(chebyshev(low_rank({}), x, {0.2, 0}, {0, 1e-10, 100, 6}).outcome,
            SolverReport::diverged);
  EXPECT_EQ(x.rank(), 0);
}

TEST(Chebyshev, DoesNotTakeRoundingErrorsForDivergence) {
  const Matrix a = Vector::LinSpaced(12, 0.9, 1.1).asDiagonal();
  const Matrix b = random_matrix(12, 1, 2);
  // The first cycle ends at the rounding errors of A x, and in the second these are larger.
  constexpr int restart = 20;
  LinearSystem<BlockSpace> system = dense_system(a, b);
  int n_products = 0;
  system.apply = [&](const Matrix &x) {
    const double noise = ++n_products > restart + 1 ? 1e-12 : 1e-15;
    return Matrix(a * x + noise * random_matrix(12, 1, n_products));
  };
  Matrix x = Matrix::Zero(12, 1);
  const SolverReport report = chebyshev(system, x, {1, 0.01}, {0, 0, 100, restart});
  EXPECT_EQ(report.outcome, SolverReport::stagnated);
  EXPECT_EQ(report.iterations, 2 * restart);
  EXPECT_LT(relative_difference(a * x, b), 1e-14);
}

TEST(Gmres, MinimizesTheResidualOverTheKrylovSpace) {
  const Matrix a = Matrix::Identity(12, 12) + 0.2 * random_matrix(12, 12, 1);
  const Matrix b = random_matrix(12, 1, 2);
  Matrix krylov(12, 3);
  krylov << b, a * b, a * a * b;
  Matrix x = Matrix::Zero(12, 1);
  gmres(dense_system(a, b), x, {0, 0, 3, 3});
  EXPECT_LT(relative_difference(x, krylov * least_squares(a * krylov, b)), 1e-12);
}

TEST(Bicgstab, EndsAfterAsManyStepsAsUnknownsAndSurvivesABreakdown) {
  const Matrix a = Matrix::Identity(4, 4) + 0.3 * random_matrix(4, 4, 1);
  const Matrix b = random_matrix(4, 1, 2);
  Matrix x = Matrix::Zero(4, 1);
  bicgstab(dense_system(a, b), x, {1e-13, 0, 4, 4});
  EXPECT_LT(relative_difference(a * x, b), 1e-11);

  const Matrix rotation = (Matrix(2, 2) << 0, 1, -1, 0).finished(); // r . A r = 0
  x = Matrix::Zero(2, 1);
  EXPECT_EQ(bicgstab(dense_system(rotation, Matrix::Ones(2, 1)), x, {1e-13}).outcome,
            SolverReport::stagnated);
  EXPECT_TRUE(x.allFinite());
}

TEST(Chebyshev, TheErrorIsTheChebyshevPolynomial) {
  const LinearSystem<BlockSpace> system =
      dense_system(Matrix::Constant(1, 1, 0.7), Matrix::Ones(1, 1));
  Matrix x = Matrix::Zero(1, 1);
  chebyshev(system, x, {1, 0.36}, {0, 0, 5, 5});
  EXPECT_NEAR(1 - 0.7 * x(0, 0),
              std::cos(5 * std::acos(0.3 / 0.6)) / std::cosh(5 * std::acosh(1 / 0.6)), 1e-15);
}

TEST(Ellipse, HasItsFociAtTheEndsOfASegment) {
  const Ellipse wide = best_ellipse({0.4, 0.9, 1.6}).value();
  EXPECT_NEAR(wide.centre, 1, 1e-3);
  EXPECT_NEAR(wide.focus_squared, 0.36, 1e-3);
  const Ellipse tall = best_ellipse({{2, 1}, {2, 0.3}}).value();
  EXPECT_NEAR(tall.centre, 2, 1e-3);
  EXPECT_NEAR(tall.focus_squared, -1, 1e-3);
  EXPECT_FALSE(best_ellipse({-0.1, 1}));
}

} // namespace lrfsi::test
