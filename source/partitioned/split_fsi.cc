#include "fsi/checks/pitfalls.h"
#include "fsi/results/tables.h"
#include "fsi/setup/defaults.h"
#include "fsi/side.h"
#include "input/text.h"
#include "partitioned/split_problem.h"

#include <lrfsi/base/log.h>

#include <ostream>

namespace lrfsi {
namespace {

// What the two sides leave of rounding errors, relative to their solutions.
constexpr double side_noise = 1e-13;

class SplitFsi final : public SplitProblem {
public:
  SplitFsi(const FsiSettings &settings, std::string case_text)
      : sample_(settings.parameters.samples),
        case_text_(std::move(case_text)),
        problem_(settings),
        fluid_(problem_, Media::fluid, sample_),
        solid_(problem_, Media::solid, sample_),
        state_(problem_.dirichlet_data(0).modes * problem_.dirichlet_weights(sample_)),
        result_(SweepResult::unsolved(problem_, 1)),
        backflow_(problem_) {}

  void describe() const override {
    problem_.describe();
    log_line(fmt::format("Interface  {} unknowns",
                         problem_.rows().communicator().sum(fluid_.n_interface_rows())));
  }

  InterfaceField displacement_field() const override {
    return {fluid_.n_interface_rows(), 1, 0, side_noise};
  }
  InterfaceField load_field() const override { return displacement_field(); }

  bool start() override {
    if (const FsiSettings &settings = parts_of(problem_).settings;
        settings.time.end > 0 && settings.time.start == TimeStart::stationary)
      start_stationary(settings.solver.tolerance);
    displacement_ = state_(fluid_.interface_rows());
    speed_ = Vector::Zero(displacement_.size());
    return false;
  }

  Vector begin_step(const TimeStep &step) override {
    step_ = step;
    fluid_.begin_step(step);
    solid_.begin_step(step);
    return displacement_ + step.size * speed_;
  }

  Vector solve_fluid(const Vector &displacement) override {
    return fluid_.respond_to(displacement);
  }
  Vector solve_structure(const Vector &load) override { return solid_.respond_to(load); }

  void end_step() override {
    fluid_.end_step();
    solid_.end_step();
    const Vector displacement = solid_.state()(solid_.interface_rows());
    if (step_.size > 0)
      speed_ = (displacement - displacement_) / step_.size;
    displacement_ = displacement;

    Vector joined = fluid_.state();
    joined(solid_.own_rows()) = solid_.state()(solid_.own_rows());
    check(joined);
    state_ = std::move(joined);
    result_.pieces = {{{0}, {state_, Matrix::Ones(1, 1)}, {}}};
    result_.converged = {true};
    backflow_.observe(result_, step_.end_time);
  }

  std::vector<std::string> output_names() const override {
    std::vector<std::string> names = problem_.output_names();
    names.emplace_back("residual");
    return names;
  }

  Vector outputs() const override {
    return (Vector(result_.outputs.rows() + 1) << result_.outputs, result_.residuals).finished();
  }

  void write_fields(ResultFiles &files, const std::string &name) const override {
    const Matrix whole = problem_.rows().gather(state_);
    files.write(name, [&](std::ostream &out) { problem_.write_sample_vtu(out, whole, sample_); });
  }

  void write_own_files(ResultFiles &files, bool has_converged) const override {
    SweepResult result = result_;
    result.converged = {has_converged};
    files.write_text("case.prm", case_text_);
    files.write("samples.csv", [&](std::ostream &out) {
      const SampleTable table(problem_);
      out << table.header();
      out << table.row(sample_, result, 0);
    });
  }

private:
  // The start is not what is being studied here, so it comes from the monolithic equations.
  void start_stationary(double tolerance) {
    const SweepResult start =
        solve_sweep(*problem_.stationary(), sample_, {SweepMethod::adaptive, tolerance});
    if (!start.converged[0])
      throw RunError("there is no stationary state to start from: " + start.failures.at(0));
    state_ = start.state(0);
    fluid_.start_from(state_);
    solid_.start_from(state_);
  }

  // The outputs, and the residual of the monolithic equations as step-fsi measures it. The force
  // comes from the fluid's own state, whose boundary fits its flow exactly.
  void check(const Vector &joined) {
    const DirichletData dirichlet = problem_.dirichlet_data(step_.end_time);
    Matrix states(joined.size(), 2);
    states << joined, dirichlet.modes * problem_.dirichlet_weights_at(sample_, step_.end_time);
    const Matrix coefficients = problem_.step_coefficients(sample_, step_).replicate(1, 2);
    Evaluation evaluation =
        step_.size > 0 ? problem_.evaluate_step(states, state_.replicate(1, 2), coefficients, step_)
                       : problem_.evaluate(states, coefficients);
    evaluation.residuals(dirichlet.rows, Eigen::all).setZero();
    const Vector norms = column_norms(problem_.rows().communicator(), evaluation.residuals);
    divisor_ = std::max(divisor_, norms[1]);
    result_.residuals[0] = norms[0] / (divisor_ > 0 ? divisor_ : 1);
    result_.outputs = evaluation.outputs.col(0);
    result_.outputs.topRows(2) = fluid_.force();
  }

  Vector sample_;
  std::string case_text_;
  FsiProblem problem_;
  FsiSide fluid_;
  FsiSide solid_;
  TimeStep step_{};

  // Of the last accepted step:
  Vector displacement_;
  Vector speed_;
  Vector state_;
  SweepResult result_;
  double divisor_ = 0;
  BackflowWatch backflow_;
};

// A file that lists all keys has them at their defaults.
void refuse_panel_keys(const ParameterTable &keys) {
  PartitionedSettings defaults;
  ParameterTable default_keys;
  declare_keys(default_keys, defaults);
  const auto given = keys.values();
  const auto usual = default_keys.values();
  for (std::size_t i = 0; i < given.size(); ++i)
    if (const std::string &key = given[i].first;
        given[i] != usual[i] && key != "Problem/Type" && key != "Problem/Case" &&
        (key.rfind("Problem/", 0) == 0 || key.rfind("Mesh/", 0) == 0))
      throw SettingError(key, "this key is for a panel; with Type = fsi, change the case instead");
}

void require_one_sample(long n_samples, const std::filesystem::path &case_file) {
  if (n_samples > 1)
    throw InputError(
        fmt::format("{}: there are {} samples, but step-partitioned solves one; give "
                    "each parameter one value",
                    case_file.string(), n_samples));
}

} // namespace

std::unique_ptr<SplitProblem> make_split_fsi(PartitionedSettings &settings,
                                             const ParameterTable &keys) {
  if (settings.case_file.empty())
    throw SettingError("Problem/Type",
                       "Type = fsi needs a case; set Case to a parameter file of step-fsi");
  refuse_panel_keys(keys);
  if (!keys.is_set("Coupling/Tolerance"))
    settings.coupling.tolerance = 1e-9;
  FsiSettings fsi;
  ParameterTable fsi_keys;
  declare_keys(fsi_keys, fsi);
  require_readable(settings.case_file, "Problem/Case");
  read_parameter_file(settings.case_file, fsi_keys);
  if (keys.is_set("Time/End") && fsi.time.end != settings.time.end)
    log_line(fmt::format("Note       End = {} takes the place of the case's {}", settings.time.end,
                         fsi.time.end));
  if (keys.is_set("Time/End"))
    fsi.time.end = settings.time.end;
  if (keys.is_set("Time/Step"))
    fsi.time.step = settings.time.step;
  if (!keys.is_set("Output/Interval"))
    settings.output_interval = fsi.output.interval;
  settings.time = fsi.time;
  try {
    restrict_to_plain_solves(fsi, "step-partitioned");
    require_one_sample(complete_all_but_samples(fsi, fsi_keys), settings.case_file);
    complete_samples(fsi, fsi_keys);
    require_one_sample(fsi.parameters.samples.cols(), settings.case_file);
    return std::make_unique<SplitFsi>(fsi, fsi_keys.to_text(false));
  } catch (const SettingError &error) {
    if (error.key() == "Time/Step" && keys.is_set("Time/Step"))
      throw;
    throw InputError(fsi_keys.locate(error, settings.case_file));
  }
}

} // namespace lrfsi
