#include "base/memory.h"
#include "partitioned/split_problem.h"

#include <lrfsi/base/log.h>

#include <fmt/core.h>

#include <ostream>

namespace lrfsi {
namespace {

// The flow's rounding errors, in units of the free stream's pressure.
constexpr double pressure_noise = 1e-14;

// On each rank. Measured: the factorization of the three stages takes most of it.
double panel_memory_mb(const PanelSettings &panel) {
  const double n_unknowns =
      ChannelFlow::cell_size *
      ChannelMesh::count_cells(panel.cells_along, panel.cells_across, panel.margin);
  return 150 + 1.2e-3 * n_unknowns * std::log2(n_unknowns);
}

class SplitPanel final : public SplitProblem {
public:
  explicit SplitPanel(const PartitionedSettings &settings)
      : settings_(settings),
        panel_(settings.panel),
        rows_(RowPartition::even(Communicator(), panel_.n_modes() * RadauStep::n_stages)),
        places_(Vector::LinSpaced(2 * settings.panel.cells_along + 1, 0, 1)) {}

  void describe() const override {
    log_line(fmt::format(
        "Mesh       {} cells, {} unknowns of the flow; memory estimate {:.0f} MB a rank\n"
        "Interface  {} unknowns; {} steps to t = {}",
        panel_.flow().mesh().n_cells(), panel_.flow().size(), panel_memory_mb(settings_.panel),
        rows_.n_rows(), settings_.time.n_steps(), settings_.time.end));
  }

  InterfaceField displacement_field() const override {
    return {rows_.n_owned(), 1,
            pressure_noise * settings_.panel.mass_ratio *
                std::pow(std::min(settings_.time.at(1).size, 1.), 2)};
  }
  InterfaceField load_field() const override { return {rows_.n_owned(), 1, pressure_noise}; }

  bool start() override {
    panel_.start();
    deflections_.emplace_back(0, panel_.deflection_at(places_));
    return true;
  }

  Vector begin_step(const TimeStep &step) override {
    const RadauStep radau(step.size);
    scales_ = radau.weights.cwiseSqrt();
    end_time_ = step.end_time;
    return to_interface(panel_.begin_step(radau));
  }

  Vector solve_fluid(const Vector &displacement) override {
    return to_interface(panel_.solve_flow(from_interface(displacement)));
  }
  Vector solve_structure(const Vector &load) override {
    return to_interface(panel_.solve_structure(from_interface(load)));
  }

  void end_step() override {
    panel_.end_step();
    deflections_.emplace_back(end_time_, panel_.deflection_at(places_));
  }

  std::vector<std::string> output_names() const override { return {"z_050", "z_075"}; }
  Vector outputs() const override { return panel_.deflection_at(Eigen::Vector2d(0.5, 0.75)); }

  void write_fields(ResultFiles &files, const std::string &name) const override {
    files.write(name, [&](std::ostream &out) { write_vtu(out, panel_.flow_fields()); });
  }

  void write_own_files(ResultFiles &files, bool /*has_converged*/) const override {
    files.write("deflection.csv", [&](std::ostream &out) {
      out << "time,x,z\n";
      for (const auto &[time, z] : deflections_)
        for (int i = 0; i < places_.size(); ++i)
          out << fmt::format("{},{},{}\n", time, places_[i], z[i]);
    });
    if (deflections_.size() > 1)
      files.write("deflection.vtu", [&](std::ostream &out) { write_vtu(out, space_time_sheet()); });
  }

private:
  // With the stages weighed, the Euclidean norm is that of L2 in space and time.
  Vector to_interface(const Matrix &by_stage) const {
    const Matrix weighed = by_stage * scales_.asDiagonal();
    return weighed.reshaped().segment(rows_.first(), rows_.n_owned());
  }

  Matrix from_interface(const Vector &owned) const {
    Vector whole = Vector::Zero(rows_.n_rows());
    whole.segment(rows_.first(), rows_.n_owned()) = owned;
    rows_.communicator().sum_entries(whole);
    return whole.reshaped(panel_.n_modes(), RadauStep::n_stages) *
           scales_.cwiseInverse().asDiagonal();
  }

  // Bilinear cells in the plane of x and t.
  CellFields space_time_sheet() const {
    const Eigen::Index n_steps = static_cast<Eigen::Index>(deflections_.size()) - 1;
    Matrix corners(3, 4 * n_steps * (places_.size() - 1));
    for (Eigen::Index k = 0; k < corners.cols(); ++k) {
      const Eigen::Index cell = k / 4;
      const Eigen::Index i = cell / n_steps + k % 2;
      const auto &[time, z] = deflections_[cell % n_steps + k / 2 % 2];
      corners.col(k) << places_[i], time, z[i];
    }
    return {1, corners.topRows(2), {{"deflection", corners.row(2)}}};
  }

  const PartitionedSettings &settings_;
  Panel panel_;
  RowPartition rows_;
  Vector places_;
  Vector scales_;
  double end_time_ = 0;
  std::vector<std::pair<double, Vector>> deflections_; ///< at `places_`, for each time
};

} // namespace

std::unique_ptr<SplitProblem> make_split_panel(PartitionedSettings &settings,
                                               const ParameterTable &keys) {
  constexpr int max_steps = 100'000;
  constexpr double least_amplitude = 1e-9;
  if (!settings.case_file.empty())
    throw SettingError("Problem/Case", "a panel would ignore the case; set Type = fsi");
  if (settings.time.end == 0)
    throw SettingError("Time/End", "a panel moves in time; give an end above 0");
  if (settings.time.end / settings.time.step > max_steps)
    throw SettingError("Time/Step", fmt::format("there would be more than the limit of {} steps; "
                                                "take longer ones",
                                                max_steps));
  if (settings.panel.amplitude != 0 && std::abs(settings.panel.amplitude) < least_amplitude)
    throw SettingError("Problem/Amplitude",
                       fmt::format("below {} the flow's waves are lost in rounding errors; the "
                                   "motion is in proportion to that at 1e-6",
                                   least_amplitude));
  if (!keys.is_set("Mesh/Margin") && settings.panel.mach_number >= 1.2)
    settings.panel.margin = 0.4; // no wave comes back against such a stream
  if (settings.panel.mach_number < 1 && settings.panel.margin < 2)
    throw SettingError(
        "Mesh/Margin",
        "in a subsonic flow, ends this near would reflect waves onto the panel; give at least 2");
  settings.panel.kind = settings.type == ProblemType::beam ? PanelKind::beam : PanelKind::string;

  require_memory(Communicator(), Communicator().sum(panel_memory_mb(settings.panel)),
                 "Mesh/Cells along", "these cells, on every rank,",
                 "take fewer cells, or fewer ranks");
  return std::make_unique<SplitPanel>(settings);
}

} // namespace lrfsi
