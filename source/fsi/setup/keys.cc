#include "fsi/outputs/quantity_names.h"
#include "fsi/physics/materials/all.h"
#include "fsi/setup/domain.h"
#include "fsi/setup/parameters.h"
#include "fsi/setup/sections.h"
#include "input/bindings.h"
#include "input/formula_text.h"
#include "input/numbers.h"
#include "input/text.h"

#include <lrfsi/fsi/settings.h>

#include <fmt/format.h>

namespace lrfsi {
namespace {

void declare_geometry(ParameterTable &table, GeometrySettings &geometry) {
  table.add("Geometry/Shape", geometry.shape,
            {{"wall-3d", Shape::wall_3d},
             {"jetty-3d", Shape::jetty_3d},
             {"jetty-2d", Shape::jetty_2d},
             {"turek-hron", Shape::turek_hron},
             {"file", Shape::file}},
            "A built-in geometry, or the mesh of Mesh file.");
  table.add(
      "Geometry/Refinements", geometry.refinements, {0, 12},
      "How often each cell is halved. If this key is left out, a mesh from a file is not refined.");
  table.add("Geometry/Mesh file", geometry.mesh_file,
            "For Shape = file: a Gmsh, VTU, Abaqus or UCD mesh.");
  table.add("Geometry/Mesh unit", geometry.mesh_unit,
            {{"m", MeshUnit::m}, {"cm", MeshUnit::cm}, {"mm", MeshUnit::mm}, {"um", MeshUnit::um}},
            "Of the mesh file alone. Formulas, probe points and results stay in m.");
  table.add("Geometry/Fluid regions", geometry.fluid_regions,
            "For Shape = file: the regions of fluid.");
  table.add("Geometry/Solid regions", geometry.solid_regions,
            "For Shape = file: the regions of solid.");
  table.add(geometry_reshape_key, reshape_binding(table, geometry.reshape),
            "By how much each node is moved, in m, before the flow starts. Empty: not at all.");
}

void declare_boundaries(ParameterTable &table, BoundarySettings &boundaries) {
  const auto add = [&](Condition condition, const std::string &meaning) {
    table.add(condition_key(condition), boundaries.with(condition),
              meaning + " Empty: as the built-in shape has it.");
  };
  add(Condition::inflow, "Where v = Inflow scale * Inflow velocity and u = 0.");
  add(Condition::outflow, "Where the fluid leaves freely, rho nu (grad v) n - p n = 0, and u = 0.");
  add(Condition::wall, "Where v = 0 and u = 0.");
  add(Condition::obstacle, "Walls whose force counts in drag and lift.");
  add(Condition::slip, "Where v.n = 0 and u.n = 0.");
  add(Condition::free, "Where no force acts on the solid.");
  table.add("Boundaries/Inflow velocity",
            formulas_with_tables(
                table, boundaries.inflow_velocity,
                "Formulas of x, y, z, t, the variables and the parameters, separated by ;"),
            "In m/s. Empty: as the built-in shape has it.");
}

void declare_model(ParameterTable &table, ModelSettings &model) {
  table.add("Model/Fluid", model.fluid,
            {{"stokes", FluidModel::stokes}, {"navier-stokes", FluidModel::navier_stokes}},
            "The equations of the fluid.");
  std::vector<std::pair<std::string, std::string>> materials;
  for (const std::string &name : material_names())
    materials.emplace_back(name, name);
  table.add("Model/Solid", model.solid, materials, "The material of the solid.");
  table.add("Model/Domain", model.domain,
            {{"fixed", DomainModel::fixed}, {"ale", DomainModel::ale}},
            "Whether the fluid's domain stays as it is or follows the solid.");
  table.add(
      "Model/Elements", model.elements,
      {{"q1", Elements::q1},
       {"q2", Elements::q2},
       {"taylor-hood", Elements::taylor_hood},
       {"p2-p1", Elements::p2_p1}},
      "Equal order with a stabilized pressure, or Q2 with a Q1 pressure; these split other cells "
      "into quadrilaterals or hexahedra. p2-p1 solves on triangles and tetrahedra as they are.");
  table.add(
      "Model/Mesh motion", model.mesh_motion,
      {{"auto", MeshMotion::automatic},
       {"harmonic", MeshMotion::harmonic},
       {"stiffened", MeshMotion::stiffened}},
      "How the displacement extends into the fluid. auto is harmonic for wall-3d and for a fixed "
      "domain, and else stiffened, which bears larger deflections.");
  table.add("Model/Media", model.media,
            {{"both", Media::both}, {"fluid", Media::fluid}, {"solid", Media::solid}},
            "What is solved for. With the fluid alone the solid is rigid.");
  table.add("Model/Gravity", number_list(model.gravity, Bounds::any()),
            "In m/s^2, on both fluid and solid. Empty: none.");
}

void declare_parameters(ParameterTable &table, ParameterSettings &parameters) {
  for (std::size_t index = 0; index < parameter_keys().size(); ++index) {
    const ParameterKey &key = parameter_keys()[index];
    ParameterTable::Binding binding = value_list(parameters.values[index], key.bounds);
    binding.read = [read = binding.read, &parameters](const std::string &text) {
      for (const std::string &name : in_plain_form(text).names)
        for (const Variable &variable : parameters.variables)
          if (comparable(name) == comparable(variable.name))
            throw InputError(
                "this key takes numbers; put a formula of the variables into a subsection \"Region "
                "name\", such as Region solid");
      read(text);
    };
    table.add(key.key(), binding, key.description);
  }
  table.add("Parameters/Sample file", parameters.sample_file,
            "A CSV file with one sample a row, in place of the grid. A missing column takes the "
            "value of its key.");
}

void declare_time(ParameterTable &table, TimeSettings &time) {
  table.add("Time/End", time.end, Bounds::not_negative(), "In s. 0: stationary.");
  table.add("Time/Step", time.step, Bounds::positive(),
            "In s. If End is no multiple of it, the last step takes up the difference.");
  table.add("Time/Theta", time.theta, {0.5, 1},
            "The weight of the new time: 0.5 is Crank-Nicolson, and 1 implicit Euler.");
  table.add("Time/Start", time.start,
            {{"rest", TimeStart::rest}, {"stationary", TimeStart::stationary}},
            "The state at t = 0: rest, or the stationary solution for that time.");
}

void declare_solver(ParameterTable &table, SweepSettings &solver) {
  table.add("Solver/Method", solver.method,
            {{"adaptive", SweepMethod::adaptive},
             {"cluster-newton", SweepMethod::cluster_newton},
             {"cluster-picard", SweepMethod::cluster_picard},
             {"matrix-equation", SweepMethod::matrix_equation},
             {"per-sample", SweepMethod::per_sample},
             {"per-sample-gmres", SweepMethod::per_sample_gmres},
             {"per-sample-chebyshev", SweepMethod::per_sample_chebyshev}},
            "How the samples are solved. adaptive needs only the tolerance.");
  table.add("Solver/Tolerance", solver.tolerance, {0, 1, true, true},
            "On every sample's relative residual.");
  table.add("Solver/Groups", solver.groups, {1, 1e6},
            "Under mpirun: into how many groups the ranks are split, at most one for each. They "
            "solve their shares of the samples side by side, each with its own factorization.");
  table.add("Solver/Clusters", solver.clusters, {1, max_samples},
            "For the cluster methods: into how many runs the samples are split.");
  table.add(
      "Solver/Cheap right-hand side", solver.cheap_right_hand_side,
      "For the cluster methods in time: take the explicit part of each step from the anchor.");
  const std::string for_matrices = "For the cluster methods and matrix-equation: ";
  table.add("Solver/Rank", solver.rank, {0, 10000},
            for_matrices + "the most that a solution's rank may be. 0: chosen from the tolerance.");
  table.add("Solver/Inner solver", solver.inner_solver,
            {{"gmrest", InnerSolver::gmrest},
             {"chebyshevt", InnerSolver::chebyshevt},
             {"bicgstabt", InnerSolver::bicgstabt}},
            for_matrices + "the truncated solver.");
  table.add("Solver/Preconditioner", solver.preconditioner,
            {{"mean", Preconditioner::mean}, {"first-sample", Preconditioner::first_sample}},
            for_matrices + "the matrix that is factorized.");
  table.add("Solver/Restart", solver.restart, {0, 300},
            "After how many steps an iterative solver restarts. 0: only when it must.");
  table.add(
      "Solver/Shared preconditioners", solver.shared_preconditioners, {1, max_samples},
      "For per-sample-gmres and per-sample-chebyshev: how many factorizations the samples share.");
  table.add("Solver/Reuse factorization", solver.reuse_factorization,
            "For per-sample: keep a factorization for as long as it contracts, and extrapolate "
            "each start.");
}

void declare_output(ParameterTable &table, OutputSettings &output) {
  table.add("Output/Probe points", point_list(output.probe_points),
            "Where u, v and p are reported, in m on the undeformed domain. Empty: as the built-in "
            "shape has it.");
  table.add("Output/Quantities",
            checked_text(output.quantities, describe_quantities(), parse_quantities),
            "Further columns of the results, each for a boundary B or a region R.");
  table.add(
      "Output/VTU samples",
      checked_text(output.vtu_samples, "auto, all, none, or sample numbers separated by commas",
                   [](const std::string & /*checked once the samples are known*/) {}),
      "The samples whose fields are written. auto takes five, evenly spread.");
  table.add("Output/Interval", output.interval, Bounds::not_negative(),
            "In time: the steps from one that is stored, in solution.h5 and as VTU, to the next. "
            "0: as many as store at most 100.");
  table.add("Output/Mesh error", output.mesh_error,
            "Whether to estimate the error that the mesh leaves in each output. The sweep is also "
            "solved with one refinement less, or with one if it has none.");
  table.add("Output/Report", output.report, "Whether to write report.html.");
}

} // namespace

void declare_keys(ParameterTable &table, FsiSettings &settings) {
  declare_geometry(table, settings.geometry);
  declare_boundaries(table, settings.boundaries);
  declare_model(table, settings.model);
  declare_parameters(table, settings.parameters);
  declare_time(table, settings.time);
  declare_solver(table, settings.solver);
  table.add("Solver/Linear solver", settings.linear_solver,
            {{"auto", LinearSolver::automatic},
             {"direct", LinearSolver::direct},
             {"multigrid", LinearSolver::multigrid}},
            "auto takes multigrid for a large mesh in 3D, and where a direct solver would not fit "
            "into the memory.");
  declare_output(table, settings.output);
  declare_sections(table, settings);
}

} // namespace lrfsi
