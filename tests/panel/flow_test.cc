#include "panel/panel.h"
#include "support/helpers.h"

#include <gtest/gtest.h>

namespace lrfsi::test {
namespace {

TEST(SerialChannelFlow, AUniformFlowStaysUniformOnAMovingMesh) {
  for (const double mach_number : {0.5, 1.5}) {
    ChannelMesh mesh(4, 3, 0.5);
    for (ChannelMesh::Face &face : mesh.faces) // or else the floor would push the gas
      if (face.boundary == ChannelMesh::Boundary::floor)
        face.boundary = ChannelMesh::Boundary::open;
    const ChannelFlow flow(mesh, mach_number, true);
    const PanelModes modes(PanelKind::beam, 1, 4);
    const RadauStep step(0.05);
    const Matrix places = // at the stages, and last the old one
        (0.002 * random_matrix(modes.size(), 4, 1)).colwise() +
        Vector(0.02 * random_matrix(modes.size(), 1, 2));
    const Matrix speeds =
        (places.leftCols(3).colwise() - places.col(3)) * step.derivative.transpose();
    std::vector<FloorMotion> floors(4);
    for (int i = 0; i < 4; ++i)
      floors[i] = {modes.at(mesh.stations, 0) * places.col(i),
                   modes.at(mesh.stations, 1) * places.col(i),
                   modes.at(mesh.stations, 0) * speeds.col(i % 3)};
    const Vector old_contents = flow.contents(flow.free_stream(), floors.back());
    floors.pop_back();
    const Matrix uniform = flow.free_stream().replicate(1, 3);
    const Matrix states =
        FlowSolver(flow, step.derivative).solve_stages(old_contents, floors, uniform);
    EXPECT_LT((states - uniform).cwiseAbs().maxCoeff(), 1e-12);
  }
}

// The pressure behind an oblique shock, from the relation between its angle and the ramp's.
double oblique_shock_pressure(double mach_number, double slope) {
  const double gamma = euler::heat_ratio;
  const double m2 = mach_number * mach_number;
  double low = std::asin(1 / mach_number);
  double high = 1.1;
  while (high - low > 1e-14) {
    const double beta = (low + high) / 2;
    const double turn = 2 / std::tan(beta) * (m2 * std::pow(std::sin(beta), 2) - 1) /
                        (m2 * (gamma + std::cos(2 * beta)) + 2);
    (turn < slope ? low : high) = beta;
  }
  return 2 / (gamma + 1) * (m2 * std::pow(std::sin(low), 2) - 1);
}

TEST(SerialChannelFlow, ARampHasThePressureOfAnObliqueShock) {
  constexpr double slope = 0.05;
  const double exact = oblique_shock_pressure(1.5, slope);
  ASSERT_GT(exact / (1.5 * 1.5 * slope / std::sqrt(1.25)), 1.04); // linear theory would not do
  const ChannelFlow flow(ChannelMesh(12, 8, 0.2), 1.5, true);
  const Vector &x = flow.mesh().stations;
  const FloorMotion ramp{slope * x.cwiseMax(0), slope * (x.array() > 0).cast<double>(), 0 * x};
  const Vector forces = flow.floor_forces(steady_flow(flow, ramp), ramp);
  const double mean = (x.array() > 0.5 && x.array() < 1).select(forces, 0).sum() / 0.5;
  EXPECT_NEAR(mean / exact, 1, 5e-3);
  EXPECT_LT((x.array() < 0).select(forces, 0).norm(), 1e-12); // nothing runs upstream
}

TEST(SerialPanelModes, HaveTheKnownFrequencies) {
  const Vector beam = PanelModes(PanelKind::beam, 0.25, 16).frequencies();
  EXPECT_NEAR(beam[0] / (0.25 * std::pow(4.730040745, 2)), 1, 1e-5);
  EXPECT_NEAR(beam[1] / (0.25 * std::pow(7.853204624, 2)), 1, 1e-4);
  const Vector string = PanelModes(PanelKind::string, 2, 16).frequencies();
  EXPECT_NEAR(string[2] / (2 * 3 * M_PI), 1, 1e-6);
}

// Without a gas the first mode is a cosine, and the method is of order five at the ends of steps.
TEST(SerialPanel, IsOfFifthOrderInTime) {
  const auto error = [](int n_steps) {
    Panel panel({PanelKind::string, 1, 0, 1.5, 1e-4, 8, 2, 0.1});
    panel.start();
    for (int step = 0; step < n_steps; ++step) {
      panel.solve_structure(panel.solve_flow(panel.begin_step(RadauStep(1. / n_steps))));
      panel.end_step();
    }
    return std::abs(panel.deflection_at(Vector::Constant(1, 0.5))[0] / 1e-4 + 1);
  };
  EXPECT_NEAR(std::log2(error(4) / error(8)), 5, 0.1);
}

} // namespace
} // namespace lrfsi::test
