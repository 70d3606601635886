#include "krylov/cg.h"
#include "krylov/fgmres.h"
#include "krylov/measured_spaces.h"
#include "krylov/minres.h"
#include "krylov/richardson.h"
#include "support/helpers.h"

#include <lrfsi/linalg/decompositions.h>

#include <gtest/gtest.h>

namespace lrfsi::test {
namespace {

constexpr int order = 20;

// Symmetric, with the given eigenvalues over and over.
Matrix with_eigenvalues(const Vector &values) {
  const Matrix q = thin_qr(random_matrix(order, order, 1)).q;
  return q * values.replicate(order, 1).topRows(order).asDiagonal() * q.transpose();
}

LinearSystem<MeasuredSpace<Matrix>> unpreconditioned(const Matrix &a) {
  return {{Communicator(MPI_COMM_SELF), {}},
          [a](const Matrix &x) { return Matrix(a * x); },
          [](const Matrix &r) { return r; },
          random_matrix(order, 1, 2)};
}

template <class Solver>
void expect_one_step_for_each_eigenvalue(const Solver &solve, const Vector &values) {
  const auto system = unpreconditioned(with_eigenvalues(values));
  for (const int most : {2, 50}) {
    Matrix x = Matrix::Zero(order, 1);
    const ResidualReport report = solve(system, x, ResidualControl{1e-11, most});
    EXPECT_EQ(report.iterations(), std::min<int>(most, values.size()));
    EXPECT_EQ(report.converged(), most > 2);
    EXPECT_NEAR(report.residual,
                (system.right_hand_side - system.apply(x)).norm() / system.right_hand_side.norm(),
                1e-15);
  }
}

TEST(SerialTrueResidual, CgAndMinresEndAfterOneStepForEachEigenvalue) {
  expect_one_step_for_each_eigenvalue(cg<MeasuredSpace<Matrix>>, Eigen::Vector4d(1, 2, 5, 9));
  expect_one_step_for_each_eigenvalue(minres<MeasuredSpace<Matrix>>, Eigen::Vector4d(-3, -1, 2, 7));
}

TEST(SerialTrueResidual, RichardsonIsTheNeumannSeries) {
  const Matrix a = with_eigenvalues(Eigen::Vector3d(0.5, 1, 1.4));
  const Matrix rest = Matrix::Identity(order, order) - a;
  const Matrix b = unpreconditioned(a).right_hand_side;
  EXPECT_LT(relative_difference(richardson(unpreconditioned(a), 3), b + rest * b + rest * rest * b),
            1e-14);
}

TEST(SerialTrueResidual, FgmresBearsAPreconditionerThatChanges) {
  const Matrix a = 4 * Matrix::Identity(order, order) + random_matrix(order, order, 3);
  auto system = unpreconditioned(a);
  system.precondition = [seed = 0U](const Matrix &r) mutable {
    return Matrix(r.array() * (1 + 0.3 * random_matrix(order, 1, ++seed).array()));
  };
  Matrix x = Matrix::Zero(order, 1);
  const SolverReport report = fgmres(system, x, {0, 1e-11, 50, 50});
  EXPECT_LE(report.iterations, order);
  EXPECT_LT(relative_difference(x, least_squares(a, system.right_hand_side)), 1e-10);
}

} // namespace
} // namespace lrfsi::test
