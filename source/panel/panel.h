#pragma once

#include "panel/flow_solver.h"
#include "panel/panel_modes.h"
#include "panel/radau.h"

#include <optional>

namespace lrfsi {

/// Lengths are in panel lengths, and times in the time that sound takes for one.
struct PanelSettings {
  PanelKind kind = PanelKind::beam;
  double stiffness = 0.25;
  double mass_ratio = 50;
  double mach_number = 1.5;
  double amplitude = 1e-4;
  int cells_along = 16;
  int cells_across = 8;
  double margin = 3;
};

/// A beam or a string under a compressible flow, as two solvers for one step in time. They exchange
/// matrices with a row for each mode and a column for each stage. Every rank has all of it.
class Panel {
public:
  explicit Panel(const PanelSettings &settings);

  int n_modes() const { return modes_.size(); }
  const ChannelFlow &flow() const { return flow_; }

  /// The first mode at rest, under the steady flow. Throws RunError.
  void start();

  /// Returns the deflections that the present speed would give.
  Matrix begin_step(const RadauStep &step);

  /// From the deflections to the pressure's integral against each mode. Throws RunError.
  Matrix solve_flow(const Matrix &deflections);

  /// And back.
  Matrix solve_structure(const Matrix &pressures);

  /// Go on from the last two solutions.
  void end_step();

  Vector deflection_at(const Vector &places) const { return modes_.at(places, 0) * deflection_; }
  CellFields flow_fields() const;

private:
  FloorMotion floor(const Vector &deflection, const Vector &speed) const;

  /// At the stages, from the deflections there and at the start.
  Matrix speeds(const Matrix &deflections, const Vector &start) const;

  PanelSettings settings_;
  PanelModes modes_;
  ChannelFlow flow_;
  Matrix at_stations_;
  Matrix slopes_at_stations_;

  std::optional<RadauStep> step_;
  std::optional<FlowSolver> solver_;

  // At the start of the step. The flow's floor is the structure's only to the coupling's tolerance.
  Vector deflection_;
  Vector speed_;
  Vector state_;
  Vector floor_deflection_;

  // At its stages, from the last solutions:
  Matrix deflections_;
  Matrix states_;
  Matrix floor_deflections_;
};

} // namespace lrfsi
