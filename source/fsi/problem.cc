// Monolithic fluid-structure interaction as a ParametricProblem; doc/equations.md has the model.
//
// A state x holds the velocity v, the displacement u and the pressure p at the nodes of one mesh
// for fluid and solid. The parameters enter the discrete equations only as factors,
//
//   g(x) = sum_q c_q g_q(x) = 0,   c = (1, rho_f nu, rho_f, 1 / (rho_f nu), mu, lambda, rho_s),
//
// and through the Dirichlet values. Each subsection Region adds seven coefficients like these, and
// each load on a boundary a few more. So do shapes, in which alone g is not affine (reshape/). So a
// sweep needs nothing of this module but g for a block of states, and its Jacobian for one. They
// are made in these steps:
//
//   1. setup/     reads the keys and the mesh, and gives each cell a material and each outer face a
//                 condition. It refuses what cannot be solved. data/ evaluates the formulas.
//   2. assembly/unknowns.h numbers the unknowns, and says which equation each row holds.
//   3. physics/   has the weak form at one quadrature point, written once for any kind of number.
//   4. assembly/residual.cc and jacobian.cc integrate it over the cells.
//
// discretization.h holds all these parts. outputs/ computes what the user asks of a solution, and
// results/ writes what the sweep has found.

#include "fsi/checks/mesh_survey.h"
#include "fsi/checks/pitfalls.h"
#include "fsi/checks/pressure_modes.h"
#include "fsi/checks/unused_input.h"
#include "fsi/discretization.h"
#include "fsi/reshape/tangles.h"
#include "fsi/results/fields.h"
#include "fsi/second_level.h"
#include "fsi/setup/defaults.h"
#include "fsi/setup/parameters.h"
#include "output/output_folder.h"
#include "sweep/equations.h"

#include <lrfsi/base/log.h>
#include <lrfsi/base/timer.h>
#include <lrfsi/fsi/problem.h>

#include <algorithm>

namespace lrfsi {

FsiProblem::FsiProblem(const FsiSettings &settings, const Communicator &communicator) {
  const ScopedTimer timer("setup");
  parts_ = std::make_unique<Discretization>(read_domain(settings), settings, communicator);
  // A fault in a formula is bad input, and must show before the first step rather than in the last.
  parts_->prescribed.require_valid();
  parts_->balance.require_balance();
  require_unique_pressure(*parts_);
  if (settings.output.mesh_error)
    make_second_level(second_level(settings), communicator);
}

FsiProblem::FsiProblem(std::unique_ptr<const Discretization> parts) : parts_(std::move(parts)) {}

FsiProblem::~FsiProblem() = default;

const Discretization &parts_of(const FsiProblem &problem) {
  return *problem.parts_;
}

void FsiProblem::describe() const {
  const FineMesh &mesh = *parts_->mesh;
  const int dim = parts_->element.dim();
  parts_->domain.mesh.report();
  log_line(fmt::format("Mesh       {} cells in {}D, {} unknowns; memory estimate {:.0f} MB",
                       mesh.n_cells(), dim, rows().n_rows(), parts_->plan.memory_mb));
  if (parts_->plan.uses_multigrid)
    log_line(
        fmt::format("Multigrid  solves with the Jacobian; a direct solver would need {:.0f} MB",
                    parts_->plan.direct_memory_mb));
  if (parts_->settings.output.mesh_error) {
    const FsiSettings second = second_level(parts_->settings);
    log_line(fmt::format(
        "Mesh error needs the sweep with Refinements = {} too; memory estimate {:.0f} MB",
        second.geometry.refinements,
        plan_solver(parts_->domain, second, second.parameters.samples.cols(), rows().communicator())
            .memory_mb));
  }
  if (const std::string hint = hint_at_simplices(parts_->domain, parts_->settings); !hint.empty())
    log_line("           " + hint);
  log_mesh_survey(parts_->refined);
  log_shape_survey(parts_->refined, parts_->shape, rows().communicator());
  for (const EnclosedFlow &flow : parts_->unknowns.enclosed_flows())
    log_line(fmt::format("           The fluid at {} is {}",
                         describe_point(mesh.centre(mesh.cells[flow.cells[0]]), dim),
                         flow.is_sealed() ? "sealed: it keeps its volume"
                                          : "enclosed: its mean pressure is set to zero"));
  const TimeSettings &time = parts_->settings.time;
  log_line(fmt::format(
      "Samples    {}{}", parts_->settings.parameters.samples.cols(),
      time.end > 0 ? fmt::format(", each with {} steps to t = {}", time.n_steps(), time.end) : ""));
  const int n_ranks = rows().communicator().size();
  if (const int groups = parts_->settings.solver.groups; groups > 1)
    log_line(fmt::format("Groups     {} on {} ranks; the progress shown is that of the first",
                         std::min(groups, n_ranks), n_ranks));
  warn_of_unused_input(*parts_);
  warn_of_locking(*parts_);
  warn_of_stabilized_gravity(*parts_);
  warn_of_sudden_inflow(*parts_);
}

bool FsiProblem::is_linear() const {
  return lrfsi::is_linear(parts_->settings);
}

std::unique_ptr<ParametricProblem> FsiProblem::coarsened() const {
  // On another mesh, the loads could have other modes, and so other coefficients.
  if (parts_->settings.geometry.refinements == 0 || !parts_->settings.boundaries.sections.empty() ||
      parts_->shape.size() > 0)
    return nullptr;
  FsiSettings coarse = parts_->settings;
  coarse.geometry.refinements = 0;
  coarse.linear_solver = LinearSolver::direct;
  coarse.output.probe_points.clear();
  coarse.output.quantities.clear();
  coarse.boundaries.inflow_velocity = parts_->element.dim() == 2 ? "0; 0" : "0; 0; 0";
  return std::make_unique<FsiProblem>(
      std::make_unique<Discretization>(parts_->domain, coarse, rows().communicator()));
}

std::unique_ptr<ParametricProblem> FsiProblem::on_ranks(const Communicator &group) const {
  const ScopedTimer timer("setup");
  FsiSettings own = parts_->settings;
  own.solver.groups = 1;
  return std::make_unique<FsiProblem>(std::make_unique<Discretization>(parts_->domain, own, group));
}

std::unique_ptr<ParametricProblem> FsiProblem::stationary() const {
  const ScopedTimer timer("setup");
  FsiSettings own = parts_->settings;
  own.time.end = 0;
  auto parts = std::make_unique<Discretization>(parts_->domain, own, rows().communicator());
  parts->balance.require_balance();
  require_unique_pressure(*parts);
  return std::make_unique<FsiProblem>(std::move(parts));
}

const MultigridSupport *FsiProblem::multigrid() const {
  return parts_->multigrid.get();
}

const SensitiveStage *FsiProblem::sensitive_stage() const {
  return parts_->solid_stage.get();
}

const RowPartition &FsiProblem::rows() const {
  return parts_->unknowns.partition();
}

Vector FsiProblem::lame_form(const Vector &parameters) const {
  Vector result = parameters;
  if (parts_->settings.parameters.by_young_modulus)
    std::tie(result[shear_modulus], result[first_lame_parameter]) =
        shear_and_lame(parameters[shear_modulus], parameters[first_lame_parameter]);
  return result;
}

Vector FsiProblem::coefficients(const Vector &parameters) const {
  const Trial trial = parts_->trial(parameters, 0);
  Vector c = parts_->materials.coefficients(trial.values);
  c.conservativeResize(parts_->loads.n_coefficients());
  if (const ShapeModes &shape = parts_->shape; shape.size() > 0) {
    c.segment(shape.first_coefficient(), shape.size()) = shape.weights(trial);
    c[shape.head_coefficient()] = parts_->patches.hydrostatics().change_of_top(c);
  }
  parts_->loads.set_coefficients(trial, c);
  return c;
}

std::vector<int> FsiProblem::nonaffine_coefficients() const {
  const ShapeModes &shape = parts_->shape;
  return index_range(shape.first_coefficient(),
                     shape.end_coefficient() - shape.first_coefficient());
}

std::map<int, std::string> FsiProblem::unsolvable_samples(const SampleSet &samples) const {
  if (parts_->shape.size() == 0)
    return {};
  const ScopedTimer timer("setup");
  std::vector<Trial> trials;
  trials.reserve(samples.cols());
  for (int j = 0; j < samples.cols(); ++j)
    trials.push_back(parts_->trial(samples.col(j), 0));
  const std::vector<WorstCell> worst =
      find_worst_cells(parts_->refined, parts_->shape, trials, rows().communicator());
  std::map<int, std::string> reasons;
  for (int j = 0; j < samples.cols(); ++j)
    if (worst[j].is_tangled())
      reasons[j] = "Reshape tangles the mesh at " + describe_place(*parts_->mesh, worst[j]);
  return reasons;
}

Vector FsiProblem::step_coefficients(const Vector &parameters, const TimeStep &step) const {
  Vector c = coefficients(parameters);
  parts_->loads.set_coefficients(parts_->trial(parameters, load_time(step)), c);
  return c;
}

Evaluation FsiProblem::evaluate(const MatrixView &states, const Matrix &coefficients) const {
  return evaluate_step(states, states.leftCols(0), coefficients, {});
}

Evaluation FsiProblem::evaluate_step(const MatrixView &states, const MatrixView &old_states,
                                     const Matrix &coefficients, const TimeStep &step) const {
  return parts_->evaluate_with_outputs(states, {step, old_states}, coefficients);
}

Evaluation FsiProblem::evaluate_for_iteration(const MatrixView &states,
                                              const MatrixView &old_states,
                                              const Matrix &coefficients,
                                              const TimeStep *step) const {
  if (parts_->quantities.names().empty()) // then a derived class's `evaluate` still has its say
    return ParametricProblem::evaluate_for_iteration(states, old_states, coefficients, step);
  return parts_->evaluate(states, {step == nullptr ? TimeStep{} : *step, old_states}, coefficients);
}

SparseMatrix FsiProblem::jacobian(const Vector &state, const Vector &coefficients,
                                  Linearization linearization) const {
  return parts_->jacobian(state, {{}, state.leftCols(0)}, coefficients, linearization);
}

SparseMatrix FsiProblem::step_jacobian(const Vector &state, const Vector &old_state,
                                       const Vector &coefficients, const TimeStep &step,
                                       Linearization linearization) const {
  return parts_->jacobian(state, {step, old_state}, coefficients, linearization);
}

DirichletData FsiProblem::dirichlet_data(double time) const {
  const Matrix modes = parts_->balance.modes(time);
  const Unknowns &unknowns = parts_->unknowns;
  DirichletData data{{}, Matrix::Zero(rows().n_owned(), modes.cols())};
  for (int row = 0; row < rows().n_owned(); ++row)
    if (unknowns.rows()[row].is_prescribed)
      data.rows.push_back(row);
  for (int i = 0; i < modes.rows(); ++i)
    if (const auto &[node, component] = parts_->prescribed.unknowns()[i]; unknowns.owns_node(node))
      data.modes.row(unknowns.start(node) + component - rows().first()) = modes.row(i);
  return data;
}

Vector FsiProblem::dirichlet_weights(const Vector &parameters) const {
  return parts_->prescribed.weights(parts_->trial(parameters, 0));
}

Vector FsiProblem::dirichlet_weights_at(const Vector &parameters, double time) const {
  if (time == 0 || parts_->prescribed.is_scaled_inflow())
    return dirichlet_weights(parameters);
  return parts_->prescribed.weights(parts_->trial(parameters, time));
}

bool FsiProblem::moves_boundary() const {
  const std::vector<Boundary> &boundaries = parts_->domain.boundaries;
  return !is_linear() &&
         std::any_of(boundaries.begin(), boundaries.end(), [](const Boundary &boundary) {
           return boundary.is(BoundaryType::displacement);
         });
}

std::vector<std::string> FsiProblem::output_names() const {
  std::vector<std::string> names{"drag", "lift"};
  for (const auto *more : {&parts_->probes.names(), &parts_->quantities.names()})
    names.insert(names.end(), more->begin(), more->end());
  return names;
}

std::vector<Field> FsiProblem::fields() const {
  const Unknowns &unknowns = parts_->unknowns;
  std::vector<Field> fields{{"velocity", {}}, {"displacement", {}}, {"pressure", {}}};
  for (int node = unknowns.first_node(); node < unknowns.end_node(); ++node)
    for (int component = 0; component < unknowns.n_components(node); ++component)
      fields[component / parts_->element.dim()].rows.push_back(unknowns.start(node) + component -
                                                               rows().first());
  for (int resistance = 0; resistance < unknowns.n_resistances(); ++resistance)
    if (const int row = unknowns.resistance_row(resistance); rows().owns(row))
      fields.back().rows.push_back(row - rows().first());
  return fields;
}

std::vector<int> FsiProblem::stages() const {
  std::vector<int> stages;
  for (const Unknowns::Row &row : parts_->unknowns.rows())
    stages.push_back(row.stage);
  return stages;
}

std::string FsiProblem::describe_defect(const Vector &state) const {
  return parts_->describe_defect(state);
}

NodalMesh FsiProblem::nodal_mesh() const {
  return make_nodal_mesh(*parts_->mesh, parts_->element, parts_->unknowns);
}

NodalMesh FsiProblem::reshaped_mesh(const Vector &parameters) const {
  NodalMesh mesh = nodal_mesh();
  const Vector shape = parts_->shape.as_coefficients(parts_->trial(parameters, 0));
  for (int node = 0; node < mesh.points.cols(); ++node)
    for (int k = 0; k < mesh.points.rows(); ++k)
      mesh.points(k, node) += parts_->shape.shift(node, k, shape.data());
  return mesh;
}

void FsiProblem::write_vtu(std::ostream &out,
                           const std::map<std::string, Vector> &whole_states) const {
  lrfsi::write_vtu(out, cell_fields(nodal_mesh(), parts_->element, whole_states));
}

void FsiProblem::write_mesh_vtu(const std::filesystem::path &path) const {
  if (std::error_code missing;
      std::filesystem::equivalent(path, parts_->settings.geometry.mesh_file, missing))
    throw InputError(path.string() + " is the mesh file itself; write to another file");
  const OutputFolder folder(rows().communicator(), std::filesystem::absolute(path).parent_path());
  folder.write(path.filename(),
               [&](std::ostream &out) { lrfsi::write_vtu(out, marked_mesh(parts_->refined)); });
  log_line(fmt::format("Written    {}; its faces have the condition {}", path.string(),
                       describe_conditions(parts_->domain)));
}

void FsiProblem::write_sample_vtu(std::ostream &out, const Vector &whole_state,
                                  const Vector &parameters) const {
  const Discretization &parts = *parts_;
  if (!parts.stress_fields)
    parts.stress_fields.emplace(parts.refined, parts.shape, parts.unknowns, parts.materials,
                                parts.settings.model.domain,
                                find_walls(parts.refined, parts.prescribed, parts.settings.time));
  CellFields data = cell_fields(reshaped_mesh(parameters), parts.element, {{"", whole_state}});
  for (CellFields::Field &field : (*parts.stress_fields)(whole_state, coefficients(parameters)))
    data.fields.push_back(std::move(field));
  lrfsi::write_vtu(out, data);
}

} // namespace lrfsi
