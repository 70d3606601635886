#include "coupling/field_weights.h"
#include "coupling/incremental_svd.h"
#include "coupling/secants.h"
#include "support/helpers.h"

#include <gtest/gtest.h>

#include <random>

namespace lrfsi::test {
namespace {

// Any sequence of insertions and removals leaves Q orthonormal, R triangular and Q R = V, also when
// the columns are nearly dependent.
TEST(UpdatedQR, StaysADecompositionUnderRandomUpdates) {
  constexpr int n = 14;
  const RowPartition rows = RowPartition::even(Communicator(), n);
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    UpdatedQR qr(rows.communicator());
    Columns v;
    const auto remove = [&](int column) {
      qr.remove(column);
      v.erase(v.begin() + column);
    };
    for (int change = 0; change < 60; ++change) {
      if (random() % 4 == 0 && !v.empty()) {
        remove(static_cast<int>(random() % v.size()));
        continue;
      }
      Vector column =
          std::pow(0.01, random() % 10) * owned_part(rows, random_matrix(n, 1, random()));
      if (random() % 2 == 0)
        add_columns(v, random_matrix(static_cast<int>(v.size()), 1, random()), column);
      v.push_front(column);
      qr.push_front(column);
      while (const auto dependent = qr.first_dependent(ColumnFilter::qr2, 1e-12))
        remove(*dependent);

      ASSERT_LE(qr.size(), n);
      const Matrix q = whole_of(rows, to_matrix(qr.q(), rows.n_owned()));
      const Matrix whole_v = whole_of(rows, to_matrix(v, rows.n_owned()));
      ASSERT_LT((q.transpose() * q - Matrix::Identity(q.cols(), q.cols())).norm(), 1e-13) << seed;
      ASSERT_TRUE(qr.r().isUpperTriangular(0)) << seed;
      ASSERT_TRUE(((q * qr.r() - whole_v).colwise().norm().array() <=
                   1e-12 * whole_v.colwise().norm().array())
                      .all())
          << seed;
    }
  }
}

TEST(SerialUpdatedQR, TheFiltersCompareWithAllColumnsOrWithOne) {
  UpdatedQR qr{Communicator(MPI_COMM_SELF)};
  qr.push_front(Eigen::Vector3d(1, 0, 1e-5)); // large, and nearly the newest
  qr.push_front(Eigen::Vector3d(0, 1e-6, 0)); // small, and independent
  qr.push_front(Eigen::Vector3d(1, 0, 0));
  EXPECT_EQ(qr.first_dependent(ColumnFilter::qr1, 1e-3), 1);
  EXPECT_EQ(qr.first_dependent(ColumnFilter::qr2, 1e-3), 2);
  EXPECT_EQ(qr.first_dependent(ColumnFilter::qr2, 1e-6), std::nullopt);
}

TEST(SerialSecants, TheScalingChangesThePseudoInverse) {
  const Interface interface {
    Communicator(MPI_COMM_SELF), {
      {4}, {
        3
      }
    }
  };
  const CouplingSettings settings;
  const Matrix v = random_matrix(7, 3, 1);
  Secants secants(interface, settings);
  for (int j = 2; j >= 0; --j)
    secants.add(v.col(j), v.col(j));
  const Eigen::Vector2d weights(1, 0.05);
  secants.set_weights(weights);
  const Matrix p = interface.by_entry(weights).asDiagonal();
  EXPECT_LT(relative_difference(secants.transposed_inverse().transpose(), least_squares(p * v, p)),
            1e-12);
}

TEST(IncrementalSVD, EqualsTheSvdOfTheWeightedSum) {
  constexpr int n = 12;
  const RowPartition rows = RowPartition::even(Communicator(), n);
  const Vector p = Vector::LinSpaced(n, 0.1, 3);
  IncrementalSVD svd(rows.communicator(), owned_part(rows, p), owned_part(rows, p.cwiseInverse()));
  Matrix sum = Matrix::Zero(n, n);
  for (unsigned term = 0; term < 6; ++term) { // in the end, more columns than rows
    Matrix a = random_matrix(n, 4, term);
    a.col(3) = a.col(0) - a.col(1);
    const Matrix b = random_matrix(n, 4, 10 + term);
    svd.add(owned_part(rows, a), owned_part(rows, b));
    svd.truncate(1e-13);
    sum += a * b.transpose();
    ASSERT_EQ(svd.sigma().size(), std::min<int>(3 * (term + 1), n));
    const Matrix identity = owned_part(rows, Matrix::Identity(n, n));
    EXPECT_LT(relative_difference(whole_of(rows, svd * identity), sum), 1e-13);
  }
  const Vector sigma = thin_svd(p.asDiagonal() * sum * p.cwiseInverse().asDiagonal()).sigma;
  svd.truncate((sigma[4] + sigma[5]) / 2 / sigma[0]);
  ASSERT_EQ(svd.sigma().size(), 5);
  EXPECT_LT(relative_difference(svd.sigma(), sigma.head(5)), 1e-13);
}

TEST(SerialFieldWeights, FollowTheirDefinitions) {
  const Interface interface {
    Communicator(MPI_COMM_SELF), {
      {1, 4}, {
        1, 1
      }
    }
  };
  const auto ratio_after_two_iterates = [&](FieldScaling scaling) {
    FieldWeights weights(interface, scaling);
    weights.update({{}, {}, {}, Eigen::Vector2d(1, 1), Eigen::Vector2d(3, 4)});
    weights.update({{}, {}, {}, Eigen::Vector2d(2, 10), Eigen::Vector2d(0.5, 1.2)});
    return weights.values()[0] / weights.values()[1];
  };
  EXPECT_DOUBLE_EQ(ratio_after_two_iterates(FieldScaling::constant), 4);
  EXPECT_DOUBLE_EQ(ratio_after_two_iterates(FieldScaling::value), 5);
  EXPECT_DOUBLE_EQ(ratio_after_two_iterates(FieldScaling::residual), 1.2 / 0.5);
  EXPECT_DOUBLE_EQ(ratio_after_two_iterates(FieldScaling::residual_sum),
                   (4. / 5 + 12. / 13) / (3. / 5 + 5. / 13));
}

} // namespace
} // namespace lrfsi::test
