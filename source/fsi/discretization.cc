#include "fsi/discretization.h"

#include "base/warnings.h"
#include "fsi/assembly/jacobian.h"
#include "fsi/assembly/residual.h"
#include "fsi/assembly/sparsity.h"
#include "fsi/multigrid.h"
#include "fsi/reshape/solid_stage.h"

namespace lrfsi {
namespace {

Element make_element(int dim, Elements elements) {
  if (elements == Elements::p2_p1)
    return Element::on_simplex(dim);
  return {dim, elements == Elements::q1 ? 1 : 2, elements == Elements::q2 ? 2 : 1};
}

void require_match(const Unknowns &unknowns, const OldStates &old) {
  if (unknowns.is_in_time() != (old.states.cols() > 0))
    throw InputError(
        "a problem is either stationary or in time, as the end time of its settings says");
}

} // namespace

Discretization::Discretization(const Domain &domain, const FsiSettings &settings,
                               const Communicator &communicator, Purpose purpose)
    : plan(
          plan_solver(domain, settings, settings.parameters.samples.cols(), communicator, purpose)),
      domain(domain),
      settings(settings),
      element(make_element(domain.mesh.dim, settings.model.elements)),
      mesh(domain.refined(settings.geometry.refinements, element)),
      refined(this->domain, *mesh, element),
      materials(this->settings),
      shape(refined, this->settings, materials.n_coefficients(), communicator),
      turning_walls(refined, shape),
      unknowns(refined, turning_walls, settings.time.end > 0, communicator),
      loads(refined, shape, this->settings),
      prescribed(refined, unknowns.conditions(), shape, turning_walls, this->settings),
      balance(refined, unknowns.enclosed_flows(), prescribed, shape, settings.model.domain),
      probes(settings.output.probe_points, *mesh, element, unknowns),
      patches(refined, shape, unknowns, this->settings.model, materials, loads),
      quantities(refined, patches, materials, settings) {
  // The rows of such a solid are of u and those beside it of v, which no coarse level can mix.
  if (plan.uses_multigrid && !unknowns.is_in_time() && unknowns.has_sealed_flow()) {
    if (settings.linear_solver == LinearSolver::multigrid && purpose == Purpose::run)
      warn("multigrid",
           "multigrid does not take a sealed fluid in a stationary case. The direct solver takes "
           "over");
    this->settings.linear_solver = LinearSolver::direct;
    plan = plan_solver(domain, this->settings, settings.parameters.samples.cols(), communicator,
                       purpose);
  }
  if (plan.uses_multigrid)
    multigrid = make_multigrid_support(*this);
  solid_stage = make_solid_stage(*this);
}

Evaluation Discretization::evaluate(const MatrixView &states, const OldStates &old,
                                    const Matrix &coefficients, Media media) const {
  require_match(unknowns, old);
  return assemble_residuals(patches, states, old, coefficients, media);
}

Evaluation Discretization::evaluate_with_outputs(const MatrixView &states, const OldStates &old,
                                                 const Matrix &coefficients) const {
  Evaluation evaluation = evaluate(states, old, coefficients);
  const Matrix at_probes = probes.evaluate(states);
  const Matrix asked_for = quantities.evaluate(states, old, coefficients);
  evaluation.outputs.conservativeResize(2 + at_probes.rows() + asked_for.rows(), Eigen::NoChange);
  evaluation.outputs.middleRows(2, at_probes.rows()) = at_probes;
  evaluation.outputs.bottomRows(asked_for.rows()) = asked_for;
  return evaluation;
}

void Discretization::require_memory_to_solve() const {
  if (plan.purpose == Purpose::query)
    plan_solver(domain, settings, settings.parameters.samples.cols(),
                unknowns.partition().communicator(), Purpose::solve_in_query);
}

SparseMatrix Discretization::jacobian(const Vector &state, const OldStates &old,
                                      const Vector &coefficients, Linearization linearization,
                                      Media media) const {
  require_match(unknowns, old);
  if (!pattern) {
    require_memory_to_solve();
    pattern = make_sparsity_pattern(patches);
  }
  SparseMatrix matrix(*pattern);
  assemble_jacobian(patches, state, old, coefficients, linearization, media, matrix);
  return matrix;
}

std::string Discretization::describe_defect(const Vector &state, Media media) const {
  const Communicator &communicator = unknowns.partition().communicator();
  const Squeeze squeeze = find_worst_squeeze(patches, state, media);
  const bool is_worst = -communicator.max(-squeeze.volume_ratio) == squeeze.volume_ratio;
  std::string text = "the state is not finite";
  if (squeeze.cell != nullptr)
    text = fmt::format("the {} inverts at {}",
                       medium_of(*squeeze.cell) == Medium::fluid ? "fluid's mesh" : "solid",
                       describe_point(mesh->centre(*squeeze.cell), element.dim()));
  return communicator.broadcast(
      text, static_cast<int>(communicator.max(is_worst ? communicator.rank() : 0)));
}

} // namespace lrfsi
