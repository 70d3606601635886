#include "support/helpers.h"
#include "sweep/rod_problem.h"

#include <lrfsi/sweep/evolution.h>

#include <Eigen/LU>
#include <gmock/gmock.h>

namespace lrfsi::test {
namespace {

Vector dense_trajectory_end(const Vector &parameters, const TimeSettings &time) {
  constexpr int n = RodProblem::n;
  const double mass = 1. / (n - 1) / time.step;
  Vector u = parameters[3] * Vector::Unit(n, 0);
  for (int step = 0; step < time.n_steps(); ++step) {
    const Vector old = u;
    for (int newton = 0; newton < 6; ++newton)
      u -= (mass * Matrix::Identity(n, n) +
            time.theta * RodProblem::dense_jacobian(u, parameters, Linearization::newton))
               .partialPivLu()
               .solve(mass * (u - old) + time.theta * RodProblem::residual(u, parameters) +
                      (1 - time.theta) * RodProblem::residual(old, parameters));
  }
  return u;
}

SampleSet rod_samples(int count) {
  SampleSet samples = Eigen::Vector4d(1, 2, 0.5, 1).replicate(1, count);
  samples.row(0) = Vector::LinSpaced(count, 1, 1.5);
  samples.row(3) = Vector::LinSpaced(count, 1, 1.2).cwiseAbs2();
  return samples;
}

double error_in_time(const SweepSettings &settings, int n_samples, const TimeSettings &time) {
  const RodProblem problem;
  const SampleSet samples = rod_samples(n_samples);
  int n_observed = 0;
  const Evolution end = solve_in_time(problem, samples, settings, time,
                                      {{}, [&](const Evolution &) { ++n_observed; }, {}});
  EXPECT_EQ(n_observed, time.n_steps());
  EXPECT_EQ(end.result.n_converged(), n_samples);
  double worst = 0;
  for (const int j : {0, n_samples / 3, n_samples - 1})
    worst = std::max(worst, relative_difference(whole_of(problem.rows(), end.result.state(j)),
                                                dense_trajectory_end(samples.col(j), time)));
  return worst;
}

} // namespace

TEST(TimeSettings, CountsStepsAsIntegers) {
  const TimeSettings tenths{0.3, 0.1};
  EXPECT_EQ(tenths.n_steps(), 3);
  EXPECT_EQ(tenths.at(3).end_time, 0.3);
  EXPECT_EQ((TimeSettings{0.07, 0.01}).n_steps(), 7); // the quotient is a little above 7
  const TimeSettings uneven{1, 0.4};
  EXPECT_EQ(uneven.n_steps(), 3);
  EXPECT_EQ(uneven.at(3).end_time, 1);
  EXPECT_NEAR(uneven.at(3).size, 0.2, 1e-15);
  const TimeSettings sliver{1, 0.0333333};
  EXPECT_EQ(sliver.n_steps(), 30);
  EXPECT_EQ(sliver.at(30).end_time, 1);
  EXPECT_NEAR(sliver.at(30).size, 0.0333343, 1e-12);
}

TEST(Evolution, MatchesADenseThetaSchemeWithAndWithoutAPolynomial) {
  SweepSettings settings;
  settings.tolerance = 1e-10;
  for (const int n_samples : {3, 9, 120})
    EXPECT_LT(error_in_time(settings, n_samples, {0.05, 0.01, 0.6}), 1e-8) << n_samples;
  settings.method = SweepMethod::per_sample;
  EXPECT_LT(error_in_time(settings, 12, {0.05, 0.01, 0.6}), 1e-8);
}

TEST(Evolution, TheClusterStepIsOfSecondOrderAndItsCheapFormExactForImplicitEuler) {
  SweepSettings settings;
  settings.method = SweepMethod::cluster_newton;
  settings.tolerance = 0.05;
  settings.rank = 20;
  settings.clusters = 2;
  const double coarse = error_in_time(settings, 82, {0.05, 0.01, 0.6});
  settings.clusters = 4;
  EXPECT_NEAR(coarse / error_in_time(settings, 84, {0.05, 0.01, 0.6}), 4, 0.7);

  const double exact_form = error_in_time(settings, 84, {0.05, 0.01, 1});
  settings.cheap_right_hand_side = true;
  EXPECT_NEAR(error_in_time(settings, 84, {0.05, 0.01, 1}), exact_form, 1e-9);
  EXPECT_GT(error_in_time(settings, 84, {0.05, 0.01, 0.9}), 2 * exact_form);
}

TEST(Evolution, CutsAFailingStepAndStopsAtABlowUpWithTheLastGoodState) {
  // u' = u'' + k exp(u) blows up a little after t = 1 / k.
  const RodProblem problem;
  const SampleSet samples = grid_samples({{1}, {0}, {1, 50}, {0}});
  const Evolution cut = solve_in_time(problem, samples, {}, {0.012, 0.012, 1});
  EXPECT_EQ(cut.result.n_converged(), 2);
  EXPECT_THAT(cut.cut_samples(), testing::ElementsAre(1));
  EXPECT_LT(relative_difference(whole_of(problem.rows(), cut.result.state(0)),
                                dense_trajectory_end(samples.col(0), {0.012, 0.012, 1})),
            1e-6);

  const Evolution stopped = solve_in_time(problem, samples, {}, {0.036, 0.012, 1});
  EXPECT_EQ(stopped.n_steps, 1);
  EXPECT_EQ(stopped.result.n_converged(), 0);
  EXPECT_THAT(stopped.stop_reason, testing::HasSubstr("sample 1 cannot reach"));
  EXPECT_NEAR(stopped.result.outputs(0, 1), cut.result.outputs(0, 1), 1e-7);
}

} // namespace lrfsi::test
