#include "lowrank/amen.h"
#include "support/helpers.h"

#include <lrfsi/linalg/decompositions.h>

#include <gtest/gtest.h>

#include <random>

namespace lrfsi::test {
namespace {

class TensorTrains : public testing::Test {
protected:
  static constexpr int n_times = 7;
  static constexpr int n_chaos = 4;
  static constexpr int n_space = 11;

  TensorTrain random_train(int r1, int r2, unsigned seed) const {
    return {random_matrix(n_times, r1, seed), random_matrix(r1 * n_chaos, r2, seed + 1),
            owned_part(rows_, random_matrix(n_space, r2, seed + 2)), n_chaos};
  }

  // By the definition: the row k, and the column i + n_times j.
  Matrix full(const TensorTrain &x) const {
    const Matrix space = whole_of(rows_, x.space);
    const Eigen::Index r1 = x.time.cols();
    Matrix all = Matrix::Zero(n_space, 1L * n_times * n_chaos);
    for (int j = 0; j < n_chaos && x.chaos.size() > 0; ++j)
      all.middleCols(1L * n_times * j, n_times) =
          space * (x.time * x.chaos.middleRows(r1 * j, r1)).transpose();
    return all;
  }

  KroneckerOperator::Term term(const Matrix &time, const Matrix &chaos, const Matrix &space) const {
    return {as_map(std::make_shared<SparseMatrix>(to_sparse(rows_, space))), chaos.sparseView(),
            [time](const MatrixView &x) { return Matrix(time * x); }};
  }

  static Matrix kron(const Matrix &a, const Matrix &b) {
    return Matrix::NullaryExpr(a.rows() * b.rows(), a.cols() * b.cols(), [&](long i, long j) {
      return a(i / b.rows(), j / b.cols()) * b(i % b.rows(), j % b.cols());
    });
  }

  RowPartition rows_ = RowPartition::even(Communicator(), n_space);
};

TEST_F(TensorTrains, SumsProductsAndOperatorsAreThoseOfTheFullTensor) {
  const TensorTrain a = random_train(2, 3, 1);
  const TensorTrain b = random_train(3, 2, 5);
  TensorTrain sum = a;
  sum.add(-2, b);
  EXPECT_LT(relative_difference(full(sum), full(a) - 2 * full(b)), 1e-14);
  EXPECT_NEAR(inner_product(Communicator(), a, b), full(a).cwiseProduct(full(b)).sum(), 1e-12);
  EXPECT_LT(
      relative_difference(whole_of(rows_, a.at(3).columns(2, 1)), full(a).col(3 + 2 * n_times)),
      1e-14);

  const Matrix time = random_matrix(n_times, n_times, 1);
  const Matrix chaos = random_matrix(n_chaos, n_chaos, 2);
  const Matrix space = random_matrix(n_space, n_space, 3);
  KroneckerOperator::Term timeless = term(time, chaos.transpose(), space);
  timeless.time = {};
  const Matrix right =
      kron(chaos, time) + kron(chaos.transpose(), Matrix::Identity(n_times, n_times));
  EXPECT_LT(relative_difference(full(KroneckerOperator({term(time, chaos, space), timeless})(a)),
                                space * full(a) * right.transpose()),
            1e-14);
}

TEST_F(TensorTrains, RoundingKeepsItsPromiseForRandomSums) {
  const Vector weights = Vector::LinSpaced(n_space, 0.01, 5);
  const LinearMap measure = [&](const MatrixView &x) {
    return Matrix(Vector(owned_part(rows_, weights)).asDiagonal() * x);
  };
  for (unsigned seed = 0; seed < 30; ++seed) {
    std::mt19937 random(seed);
    TensorTrain x = TensorTrain::zero(n_times, n_chaos, rows_.n_owned());
    for (int k = 0; k < 1 + static_cast<int>(seed) % 6; ++k)
      x.add(std::pow(0.1, k), random_train(1 + random() % 2, 1 + random() % 8, random()));
    const double accuracy = std::pow(0.1, 1 + random() % 5);
    double norm = 0;
    const TensorTrain rounded = truncated(Communicator(), x, {0, accuracy}, measure, &norm);
    EXPECT_NEAR(norm / (weights.asDiagonal() * full(x)).norm(), 1, 1e-12) << seed;
    EXPECT_LE((weights.asDiagonal() * (full(rounded) - full(x))).norm(), accuracy * norm) << seed;
  }
}

TEST_F(TensorTrains, RoundingFindsTheRanksOfASumAndOfZero) {
  const TensorTrain a = random_train(2, 3, 1);
  TensorTrain x = a;
  x.add(1, a);
  EXPECT_EQ(truncated(Communicator(), x, {0, 1e-12}).ranks(), a.ranks());
  x.add(-2, a);
  EXPECT_EQ(truncated(Communicator(), x, {0, 0, 1e-12}).ranks(), (std::array{0, 0}));
}

// A Kronecker sum of three positive definite matrices, with dense solves on the cores.
TEST_F(TensorTrains, AmenSolvesAPositiveDefiniteSystem) {
  const auto definite = [](int n) {
    const Matrix root = random_matrix(n, n, n);
    return Matrix(root * root.transpose() + Matrix::Identity(n, n));
  };
  const auto one = [](int n) { return Matrix(Matrix::Identity(n, n)); };
  const TrainSystem system{
      Communicator(),
      {{KroneckerOperator({term(definite(n_times), one(n_chaos), one(n_space)),
                           term(one(n_times), definite(n_chaos), one(n_space)),
                           term(one(n_times), one(n_chaos), definite(n_space))})}},
      {random_train(1, 1, 9)}};
  const auto solve_by_descent = [](const LocalSystem &local, Matrix &x, double accuracy) {
    const auto dot = [&](const Matrix &a, const Matrix &b) {
      return local.system.communicator.sum(a.cwiseProduct(b).sum());
    };
    for (int step = 0; step < 500; ++step) {
      const Matrix r = local.right_hand_side - local(x);
      if (dot(r, r) <= accuracy * accuracy)
        return;
      x += dot(r, r) / dot(r, local(r)) * r;
    }
  };
  Amen amen(system, solve_by_descent, 0);
  for (int sweep = 0; sweep < 10 && amen.residual_norms()[0] > 2e-10; ++sweep)
    amen.sweep(1e-10);

  const Matrix right =
      kron(one(n_chaos), definite(n_times)) + kron(definite(n_chaos), one(n_times));
  const Matrix x = full(amen.solution()[0]);
  const double residual =
      (definite(n_space) * x + x * right - full(system.right_hand_sides[0])).norm();
  EXPECT_LT(residual, 2e-10);
  EXPECT_NEAR(amen.residual_norms()[0], residual, 1e-13);
}

} // namespace
} // namespace lrfsi::test
