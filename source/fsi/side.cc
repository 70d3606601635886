// The two halves of an FsiProblem for partitioned coupling (Dirichlet-Neumann). With d the
// displacement of the interface and f the fluid's momentum residual there,
//
//   the fluid side solves flow and mesh motion for a given d, and returns f;
//   the solid side solves for its displacement under the load f, and returns d.
//
// source/coupling then finds the fixed point d = solid(fluid(d)).

#include "fsi/side.h"

#include <lrfsi/base/timer.h>

namespace lrfsi {
namespace {

// The pattern has no diagonal in the rows of continuity, and is mostly empty for one medium.
SparseMatrix with_unit_rows(SparseMatrix matrix, const std::vector<int> &owned_rows) {
  matrix.replace_rows(owned_rows, 0);
  const SparseMatrix::Rows<double> a = matrix.owned_rows();
  const int first = matrix.rows().first();
  std::vector<SparseMatrix::Entry> entries;
  for (int i = 0; i < matrix.rows().n_owned(); ++i)
    for (int k = a.starts[i]; k < a.starts[i + 1]; ++k)
      if (a.values[k] != 0)
        entries.push_back({first + i, matrix.halo().global_index(a.columns[k]), a.values[k]});
  for (const int i : owned_rows)
    entries.push_back({first + i, first + i, 1});
  return {matrix.rows(), std::move(entries)};
}

} // namespace

FsiSide::FsiSide(const FsiProblem &problem, Media medium, const Vector &parameters)
    : PreciseNewton(problem.rows().communicator()),
      problem_(problem),
      parts_(parts_of(problem)),
      medium_(medium),
      parameters_(parameters),
      lu_(sort_rows()),
      load_(Vector::Zero(n_interface_rows())),
      state_(Vector::Zero(problem.rows().n_owned())),
      old_state_(problem.dirichlet_data(0).modes * problem.dirichlet_weights(parameters)) {
  require_splittable();
  for (const auto &[sample, reason] : problem.unsolvable_samples(parameters))
    throw RunError(reason);
}

// Returns the stages: what is given, then the fluid's mesh, and last the rest.
std::vector<int> FsiSide::sort_rows() {
  const Unknowns &unknowns = parts_.unknowns;
  const int dim = parts_.element.dim();
  const bool is_fluid = medium_ == Media::fluid;
  std::vector<int> stages;
  for (int node = unknowns.first_node(); node < unknowns.end_node(); ++node) {
    const NodeConditions &here = unknowns.conditions()[node];
    for (int component = 0; component < unknowns.n_components(node); ++component) {
      const int row = static_cast<int>(stages.size());
      const bool is_displacement = component / dim == 1;
      const bool is_own = is_fluid ? here.in_fluid : here.in_solid && component < 2 * dim;
      const bool is_free = is_own && !unknowns.rows()[row].is_prescribed;
      const bool is_shared = is_free && is_displacement && here.in_fluid && here.in_solid;
      const bool is_given = !is_free || (is_fluid && is_shared);
      if (is_own)
        own_rows_.push_back(row);
      if (is_shared)
        interface_.push_back(row);
      if (is_given)
        given_rows_.push_back(row);
      stages.push_back(is_given ? 0 : is_fluid && is_displacement ? 1 : 2);
    }
  }
  while (stages.size() < unknowns.rows().size()) { // the resistances belong to the fluid
    (is_fluid ? own_rows_ : given_rows_).push_back(static_cast<int>(stages.size()));
    stages.push_back(is_fluid ? 2 : 0);
  }
  return stages;
}

void FsiSide::require_splittable() const {
  if (!problem_.rows().communicator().any(!interface_.empty()))
    throw SettingError("Model/Media",
                       "there is no interface between a fluid and a solid to couple at; use "
                       "step-fsi for this case");
  const EnclosedFlows enclosed =
      find_enclosed_flows(parts_.refined, parts_.unknowns.conditions(), /*is_in_time=*/false);
  if (std::any_of(enclosed.begin(), enclosed.end(), std::mem_fn(&EnclosedFlow::is_sealed)))
    throw SettingError("Boundaries/Outflow",
                       "a fluid without an outflow cannot follow a given motion of its boundary, "
                       "since it is incompressible; use step-fsi for this case");
}

OldStates FsiSide::old() const {
  return {step_, old_state_.leftCols(parts_.unknowns.is_in_time() ? 1 : 0)};
}

void FsiSide::begin_step(const TimeStep &step) {
  step_ = step;
  coefficients_ = problem_.step_coefficients(parameters_, step);
  given_ = problem_.dirichlet_data(step.end_time).modes *
           problem_.dirichlet_weights_at(parameters_, step.end_time);
}

Evaluation FsiSide::evaluate(const Vector &x) const {
  const ScopedTimer timer("residuals");
  Evaluation evaluation = parts_.evaluate(x, old(), coefficients_, medium_);
  if (!evaluation.is_admissible(0))
    throw RunError(parts_.describe_defect(x, medium_));
  return evaluation;
}

Vector FsiSide::residual(const Vector &x) {
  Vector residual = evaluate(x).residuals;
  residual(interface_) += load_;
  residual(given_rows_) = x(given_rows_) - given_(given_rows_);
  return residual;
}

Vector FsiSide::factorize_at(const Vector &x) {
  const ScopedTimer timer("jacobian assembly");
  const SparseMatrix jacobian = with_unit_rows(
      parts_.jacobian(x, old(), coefficients_, Linearization::newton, medium_), given_rows_);
  lu_.factorize(jacobian);
  return lu_.column_norms();
}

Vector FsiSide::apply_inverse(const Vector &residual) const {
  return lu_.solve(residual);
}

Vector FsiSide::respond_to(const Vector &data) {
  const bool is_fluid = medium_ == Media::fluid;
  if (is_fluid)
    given_(interface_) = data;
  else
    load_ = data;
  try {
    state_ = solve(state_);
    if (!is_fluid)
      return state_(interface_);
    const Evaluation evaluation = evaluate(state_);
    force_ = evaluation.outputs.topRows(2);
    return evaluation.residuals(interface_, 0);
  } catch (const RunError &error) {
    throw RunError(
        fmt::format("the {} cannot be solved: {}", is_fluid ? "fluid" : "solid", error.what()));
  }
}

} // namespace lrfsi
