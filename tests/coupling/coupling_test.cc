#include "support/helpers.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/coupling/coupling.h>
#include <lrfsi/linalg/decompositions.h>

#include <gmock/gmock.h>

namespace lrfsi::test {
namespace {

using WholeMap = std::function<Vector(const Vector &)>;

// A coupling over vectors that every rank has whole. Of several ranks, the last owns nothing.
class WholeCoupling {
public:
  WholeCoupling(int n, const CouplingSettings &settings)
      : rows_(Communicator(), share_of(n)),
        coupling_(Communicator(), {{rows_.n_owned()}}, settings) {}

  CouplingReport solve(const WholeMap &map, Vector &x) {
    Vector owned = owned_part(rows_, x);
    CouplingReport report = coupling_.solve(
        [&](const Vector &part) {
          visited.emplace_back(whole_of(rows_, part));
          return Vector(owned_part(rows_, map(visited.back())));
        },
        owned);
    x = whole_of(rows_, owned);
    return report;
  }

  std::vector<Vector> visited;

private:
  static int share_of(int n) {
    const Communicator world;
    const int owners = std::max(world.size() - 1, 1);
    return world.rank() < owners ? n * (world.rank() + 1) / owners - n * world.rank() / owners : 0;
  }

  RowPartition rows_;
  Coupling coupling_;
};

// Like an added mass: the eigenvalues are negative, a few large, and the matrix is not normal.
Matrix added_mass(int n, double largest) {
  Matrix a = 0.05 * random_matrix(n, n, 3).triangularView<Eigen::StrictlyUpper>().toDenseMatrix();
  for (int i = 0; i < n; ++i)
    a(i, i) = -largest / ((i + 1) * (i + 1));
  return a;
}

WholeMap map_of_step(int n, int step) {
  const Vector load = random_matrix(n, 3, 5) * Eigen::Vector3d(1, std::sin(step), std::cos(step));
  return [a = added_mass(n, 4), load](const Vector &x) {
    return Vector(a * x + 0.02 * x.array().sin().matrix() + load);
  };
}

CouplingSettings with(CouplingMethod method, ImvjRestart restart = ImvjRestart::rs_svd) {
  CouplingSettings settings;
  settings.method = method;
  settings.restart = restart;
  settings.tolerance = 1e-8;
  settings.relaxation = 0.3;
  settings.chunk_size = 3;
  return settings;
}

class EachMethod : public testing::TestWithParam<CouplingSettings> {
protected:
  // For x = a x + b, from `x`.
  static CouplingReport expect_solved(WholeCoupling &coupling, const Matrix &a, const Vector &b,
                                      Vector x) {
    CouplingReport report = coupling.solve([&](const Vector &y) { return Vector(a * y + b); }, x);
    EXPECT_EQ(report.failure, "");
    const Vector exact = least_squares(Matrix::Identity(a.rows(), a.rows()) - a, b);
    EXPECT_LE((x - exact).norm(), 1e-6 * exact.norm());
    EXPECT_EQ(x, coupling.visited.back());
    return report;
  }
};

TEST_P(EachMethod, SolvesStepAfterStepFromZero) {
  WholeCoupling coupling(20, GetParam());
  for (unsigned step = 0; step < 8; ++step)
    expect_solved(coupling, added_mass(20, 4), random_matrix(20, 1, step), Vector::Zero(20));
}

TEST_P(EachMethod, TakesOneEvaluationWhereTheGuessIsRightAndGoesOnAfterIt) {
  WholeCoupling coupling(6, GetParam());
  const Matrix a = added_mass(6, 2);
  const Vector solution = random_matrix(6, 1, 1);
  for (int round = 0; round < 3; ++round) {
    EXPECT_EQ(expect_solved(coupling, a, Vector::Zero(6), Vector::Zero(6)).evaluations, 1);
    EXPECT_EQ(expect_solved(coupling, a, solution - a * solution, solution).evaluations, 1);
    expect_solved(coupling, a, solution, solution);
  }
}

TEST_P(EachMethod, BearsMoreColumnsThanUnknownsAndDependentOnes) {
  for (const int n : {1, 2}) {
    WholeCoupling coupling(n, GetParam());
    Vector x = Vector::Zero(n);
    for (int step = 0; step < 10; ++step)
      ASSERT_EQ(coupling.solve(map_of_step(n, step), x).failure, "");
  }
  WholeCoupling coupling(9, GetParam()); // all iterates lie on one line
  for (int step = 1; step < 8; ++step)
    expect_solved(coupling, -2 * Matrix::Identity(9, 9), Vector::Constant(9, step),
                  Vector::Zero(9));
}

TEST_P(EachMethod, RecoversFromStaleVectors) {
  WholeCoupling coupling(8, GetParam());
  for (unsigned step = 0; step < 9; ++step) {
    const Matrix a = added_mass(8, 4);
    expect_solved(coupling,
                  step % 3 == 0   ? a
                  : step % 3 == 1 ? Matrix(a.reverse())
                                  : -a / 8,
                  random_matrix(8, 1, step), Vector::Zero(8));
  }
}

TEST_P(EachMethod, BearsAFieldThatIsAllZeroUnderEachScaling) {
  const int n = Communicator().is_root() ? 5 : 0;
  for (const FieldScaling scaling : {FieldScaling::constant, FieldScaling::residual,
                                     FieldScaling::residual_sum, FieldScaling::value}) {
    CouplingSettings settings = GetParam();
    settings.scaling = scaling;
    Coupling coupling(Communicator(), {{n}, {n}}, settings);
    for (int step = 0; step < 5; ++step) {
      const WholeMap first_field = map_of_step(5, step);
      const auto map = [&](const Vector &x) {
        Vector image = Vector::Zero(x.size());
        if (n > 0)
          image.head(n) = first_field(x.head(n));
        return image;
      };
      Vector x = Vector::Zero(2L * n);
      EXPECT_EQ(coupling.solve(map, x).failure, "");
      EXPECT_LT((map(x) - x).norm(), 1e-7);
    }
  }
}

TEST_P(EachMethod, ReportsAMapWithoutAFixedPointOrWithoutAValue) {
  WholeCoupling coupling(3, GetParam());
  Vector x = Vector::Zero(3);
  EXPECT_NE(coupling.solve([](const Vector &y) { return Vector(y.array() + 1); }, x).failure, "");
  EXPECT_THAT(coupling.solve([](const Vector &y) { return Vector(y * NAN); }, x).failure,
              testing::HasSubstr("not finite"));
  EXPECT_EQ(x, Vector::Zero(3));
  expect_solved(coupling, added_mass(3, 2), Vector::Ones(3), x);
}

TEST_P(EachMethod, RetreatsFromWhereTheMapHasNoValue) {
  WholeCoupling coupling(1, GetParam());
  const auto map = [](const Vector &x) {
    if (x[0] > 2)
      throw RunError("too far");
    return Vector::Constant(1, 5 - 4 * std::pow(std::max(x[0], 0.), 0.5));
  };
  Vector x = Vector::Zero(1);
  EXPECT_EQ(coupling.solve(map, x).failure, "");
  EXPECT_NEAR(x[0], 1, 1e-7);
}

std::vector<CouplingSettings> all_methods() {
  std::vector<CouplingSettings> all{with(CouplingMethod::subiteration),
                                    with(CouplingMethod::aitken), with(CouplingMethod::iqn_ils),
                                    with(CouplingMethod::iqn_ils)};
  all.back().filter = ColumnFilter::qr1;
  all.back().filter_threshold = 1e-10;
  for (const Reuse reuse : {Reuse::none, Reuse::within_step, Reuse::across_steps})
    all.emplace_back(with(CouplingMethod::interface_gmres)).reuse = reuse;
  for (const ImvjRestart restart :
       {ImvjRestart::none, ImvjRestart::rs_0, ImvjRestart::rs_ls, ImvjRestart::rs_svd})
    all.push_back(with(CouplingMethod::imvj, restart));
  return all;
}

INSTANTIATE_TEST_SUITE_P(Coupling, EachMethod, testing::ValuesIn(all_methods()));

constexpr int n_unknowns = 40;
constexpr int n_map_steps = 10;

std::vector<Vector> iterates_of(CouplingSettings settings) {
  settings.tolerance = 1e-4;
  WholeCoupling coupling(n_unknowns, settings);
  Vector x = Vector::Zero(n_unknowns);
  for (int step = 0; step < n_map_steps; ++step)
    EXPECT_EQ(coupling.solve(map_of_step(n_unknowns, step), x).failure, "");
  return coupling.visited;
}

// J = J_prev + (W - J_prev V) V^+ as a full matrix.
std::vector<Vector> dense_multi_vector_iterates() {
  std::vector<Vector> visited;
  Matrix previous = Matrix::Zero(n_unknowns, n_unknowns);
  Vector x = Vector::Zero(n_unknowns);
  for (int step = 0; step < n_map_steps; ++step) {
    const WholeMap map = map_of_step(n_unknowns, step);
    const double target = 1e-4 * (map(x) - x).norm();
    Matrix v(n_unknowns, 0);
    Matrix w = v;
    Matrix inverse = previous;
    for (visited.push_back(x); (map(x) - x).norm() > target; visited.push_back(x)) {
      const Vector r = map(x) - x;
      const Vector next = inverse.isZero(0) ? Vector(x + 0.1 * r) : Vector(map(x) - inverse * r);
      w = (Matrix(n_unknowns, w.cols() + 1) << w, map(next) - map(x)).finished();
      v = (Matrix(n_unknowns, v.cols() + 1) << v, map(next) - next - r).finished();
      inverse = previous +
                (w - previous * v) * least_squares(v, Matrix::Identity(n_unknowns, n_unknowns));
      x = next;
    }
    previous = inverse;
  }
  return visited;
}

TEST(Imvj, EqualsTheDenseUpdateWithoutRestartAndWithAnExactSvd) {
  const std::vector<Vector> dense = dense_multi_vector_iterates();
  for (const ImvjRestart restart : {ImvjRestart::none, ImvjRestart::rs_svd}) {
    CouplingSettings settings = with(CouplingMethod::imvj, restart);
    settings.svd_threshold = settings.filter_threshold = 1e-14;
    const std::vector<Vector> iterates = iterates_of(settings);
    ASSERT_EQ(iterates.size(), dense.size());
    double worst = 0;
    for (std::size_t i = 1; i < dense.size(); ++i)
      worst = std::max(worst, relative_difference(iterates[i], dense[i]));
    EXPECT_LT(worst, 1e-10);
    RecordProperty(restart == ImvjRestart::none ? "none" : "rs_svd", testing::PrintToString(worst));
  }
}

TEST(Imvj, RestartsThatKeepAModelNeedFewerEvaluations) {
  const std::size_t rs_0 = iterates_of(with(CouplingMethod::imvj, ImvjRestart::rs_0)).size();
  EXPECT_LT(iterates_of(with(CouplingMethod::imvj, ImvjRestart::rs_svd)).size(), rs_0);
  EXPECT_LT(iterates_of(with(CouplingMethod::imvj, ImvjRestart::rs_ls)).size(), rs_0);
}

TEST(InterfaceGmres, EachKindOfReuseSavesEvaluations) {
  std::vector<std::size_t> counts;
  for (const Reuse reuse : {Reuse::none, Reuse::within_step, Reuse::across_steps}) {
    CouplingSettings settings = with(CouplingMethod::interface_gmres);
    settings.reuse = reuse;
    settings.inner_tolerance = 0.1;
    counts.push_back(iterates_of(settings).size());
  }
  EXPECT_GT(counts[0], counts[1]);
  EXPECT_GT(counts[1], counts[2]);
}

TEST(InterfaceGmres, ItsEstimatesAreTheResidualsOfGmres) {
  const Matrix a = added_mass(10, 4) - Matrix::Identity(10, 10);
  const Vector b = random_matrix(10, 1, 1);
  CouplingSettings settings = with(CouplingMethod::interface_gmres);
  settings.inner_tolerance = 1e-6;
  Vector x = Vector::Zero(10);
  const CouplingReport report =
      WholeCoupling(10, settings).solve([&](const Vector &y) { return Vector(y + a * y + b); }, x);
  Matrix images = a * b;
  for (int k = 1; k <= 4; ++k) {
    ASSERT_TRUE(report.residuals[k].is_estimate);
    EXPECT_NEAR(report.residuals[k].value,
                (b - images * least_squares(images, b)).norm() / b.norm(), 1e-9);
    images = (Matrix(10, k + 1) << images, a * images.rightCols(1)).finished();
  }
}

TEST(Aitken, SolvesAStiffScalarMapInOneSecantStep) {
  Vector x = Vector::Zero(1);
  const auto map = [](const Vector &y) { return Vector(1 - 2000 * y.array()); };
  EXPECT_EQ(WholeCoupling(1, with(CouplingMethod::aitken)).solve(map, x).evaluations, 3);
  EXPECT_NEAR(x[0], 1. / 2001, 1e-12);
}

TEST(Subiteration, SaysThatItDiverges) {
  CouplingSettings settings = with(CouplingMethod::subiteration);
  settings.relaxation = 1;
  Vector x = Vector::Zero(5);
  EXPECT_THAT(WholeCoupling(5, settings).solve(map_of_step(5, 0), x).failure,
              testing::HasSubstr("diverges"));
}

} // namespace
} // namespace lrfsi::test
