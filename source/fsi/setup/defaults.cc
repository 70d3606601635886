#include "fsi/setup/defaults.h"

#include "fsi/checks/memory_estimate.h"
#include "fsi/data/case_formula.h"
#include "fsi/outputs/quantity_names.h"
#include "fsi/setup/chosen_samples.h"
#include "fsi/setup/groups.h"
#include "fsi/setup/parameters.h"
#include "fsi/setup/sections.h"
#include "fsi/shapes/shapes.h"
#include "input/text.h"
#include "mesh/files/mesh_file.h"
#include "sweep/sweep_context.h"

#include <fmt/core.h>

#include <algorithm>

namespace lrfsi {
namespace {

// A key that is left empty keeps those of its default boundaries that no other key has taken.
void complete_boundaries(BoundarySettings &boundaries, const BuiltInShape &shape) {
  const BoundarySettings given = boundaries;
  std::vector<std::string> words;
  for (const std::vector<std::string> &list : given.names)
    words.insert(words.end(), list.begin(), list.end());
  for (const BoundarySection &section : given.sections)
    if (!only_reshapes(section))
      words.push_back(section.name);
  const auto is_taken = [&](const CoarseMesh::Group<CoarseMesh::Face> &group) {
    return std::any_of(words.begin(), words.end(), [&](const std::string &word) {
      return refers_to(word, group.number, group.name);
    });
  };
  for (int condition = 0; condition < n_conditions; ++condition) {
    const std::vector<std::string> &defaults = shape.boundaries.names[condition];
    for (const auto &group : shape.mesh.boundaries)
      if (given.names[condition].empty() &&
          std::count(defaults.begin(), defaults.end(), group.name) > 0 && !is_taken(group))
        boundaries.names[condition].push_back(group.name);
  }
  if (boundaries.inflow_velocity.empty())
    boundaries.inflow_velocity = shape.boundaries.inflow_velocity;
}

void complete_built_in(FsiSettings &settings) {
  GeometrySettings &geometry = settings.geometry;
  if (!geometry.mesh_file.empty())
    throw SettingError("Geometry/Mesh file",
                       "a built-in shape would ignore the file; set Shape = file");
  if (geometry.mesh_unit != MeshUnit::m)
    throw SettingError("Geometry/Mesh unit",
                       "this key is for a mesh file, and a built-in shape is in m; remove it");
  if (geometry.fluid_regions.empty() && geometry.solid_regions.empty()) {
    geometry.fluid_regions = {"fluid"};
    geometry.solid_regions = {"solid"};
  }
  const BuiltInShape shape = built_in_shape(geometry.shape);
  complete_boundaries(settings.boundaries, shape);
  if (settings.output.probe_points.empty()) {
    settings.output.probe_points = shape.probe_points;
    if (settings.model.media == Media::fluid)
      settings.output.probe_points.resize(1);
  }
}

void require_distinct_columns(const FsiSettings &settings) {
  for (const QuantityName &quantity : parse_quantities(settings.output.quantities))
    for (const std::string &column : quantity.columns(3))
      for (const Variable &variable : settings.parameters.variables)
        if (comparable(variable.name) == comparable(column))
          throw SettingError(
              "Variables/" + variable.name,
              fmt::format("the variable would hide the column of {}; rename it", quantity.text()));
}

// Young's modulus and Poisson's ratio come as a pair. If every solid has its own of one, Parameters
// needs only the other, and gets the default solid's for the column.
void complete_elastic_pair(FsiSettings &settings, const ParameterTable &table) {
  const auto is_in_every_solid = [&](int index) {
    const std::vector<std::string> &solids = settings.geometry.solid_regions;
    return !solids.empty() &&
           std::all_of(solids.begin(), solids.end(), [&](const std::string &name) {
             return std::any_of(settings.regions.begin(), settings.regions.end(),
                                [&](const RegionSection &region) {
                                  return region.name == name && !region.constants[index].empty();
                                });
           });
  };
  auto &values = settings.parameters.values;
  if (table.is_set("Parameters/Poisson ratio") && values[young_modulus].empty() &&
      is_in_every_solid(young_modulus))
    values[young_modulus] = "1.4e6";
  if (table.is_set("Parameters/Young modulus") && values[poisson_ratio].empty() &&
      is_in_every_solid(poisson_ratio))
    values[poisson_ratio] = "0.4";
}

} // namespace

bool is_linear(const FsiSettings &settings) {
  const ModelSettings &model = settings.model;
  const auto has_other_law = [](const RegionSection &region) {
    return !region.solid.empty() && region.solid != "linear";
  };
  const auto moves = [](const BoundarySection &section) {
    return section.type == BoundaryType::displacement;
  };
  const auto &sections = settings.boundaries.sections;
  return model.is_linear() &&
         (model.media == Media::fluid ||
          std::none_of(settings.regions.begin(), settings.regions.end(), has_other_law)) &&
         (model.media == Media::solid || model.domain == DomainModel::fixed ||
          std::none_of(sections.begin(), sections.end(), moves));
}

bool ModelSettings::is_linear() const {
  return (media == Media::solid || fluid == FluidModel::stokes) &&
         (media == Media::fluid || solid == "linear") &&
         (media != Media::both || domain == DomainModel::fixed);
}

long complete_all_but_samples(FsiSettings &settings, const ParameterTable &table) {
  GeometrySettings &geometry = settings.geometry;
  if (geometry.shape != Shape::file)
    complete_built_in(settings);
  else if (geometry.mesh_file.empty())
    throw SettingError("Geometry/Shape", "Shape = file needs a mesh; set Mesh file");
  else if (!table.is_set("Geometry/Refinements"))
    geometry.refinements = 0;

  if (geometry.shape == Shape::file) {
    require_readable(geometry.mesh_file, "Geometry/Mesh file");
    geometry.mesh_bytes = read_mesh_file(geometry.mesh_file);
  }

  ModelSettings &model = settings.model;
  if (model.mesh_motion == MeshMotion::automatic)
    model.mesh_motion = model.domain == DomainModel::fixed || geometry.shape == Shape::wall_3d
                            ? MeshMotion::harmonic
                            : MeshMotion::stiffened;

  require_consistent_sections(settings);
  require_distinct_columns(settings);
  complete_elastic_pair(settings, table);
  complete_formulas(settings);
  if (const auto reshapes = reshape_formulas(settings);
      !reshapes.empty() && needs_affine_problem(settings.solver.method))
    throw SettingError("Solver/Method",
                       "this method needs equations that are affine in the "
                       "parameters, and those with " +
                           reshapes[0].first + " are not; use adaptive");
  if (needs_linear_problem(settings.solver.method) && !is_linear(settings))
    throw SettingError(
        "Solver/Method",
        "this method needs a linear model; set Fluid = stokes, Solid = linear in every region and "
        "Domain = fixed, or use adaptive");
  constexpr int max_steps = 10'000'000;
  if (settings.time.end / settings.time.step > max_steps)
    throw SettingError("Time/Step", "there would be more than the limit of " +
                                        std::to_string(max_steps) + " steps; take longer ones");
  return fewest_samples(settings.parameters);
}

void complete_samples(FsiSettings &settings, const ParameterTable &table) {
  complete_parameters(settings.parameters, table);
  chosen_samples(settings.output.vtu_samples, static_cast<int>(settings.parameters.samples.cols()));
}

void complete(FsiSettings &settings, const ParameterTable &table) {
  complete_all_but_samples(settings, table);
  complete_samples(settings, table);
}

void complete(FsiSettings &settings, const ParameterTable &table,
              const Communicator &communicator) {
  const long n_samples = complete_all_but_samples(settings, table);
  // Fewer are made in no time. The problem then checks the memory, and the mesh is read only once.
  constexpr long many = 100'000;
  if (communicator.any(n_samples > many))
    plan_solver(read_domain(settings), settings, n_samples, communicator);
  complete_samples(settings, table);
}

void restrict_to_plain_solves(FsiSettings &settings, const std::string &program) {
  if (settings.linear_solver == LinearSolver::multigrid)
    throw SettingError("Solver/Linear solver", program + " has no multigrid; set it to direct");
  if (settings.output.mesh_error)
    throw SettingError("Output/Mesh error",
                       program + " does not estimate the mesh's error; use step-fsi for that");
  settings.linear_solver = LinearSolver::direct;
  settings.solver.groups = 1;
}

} // namespace lrfsi
