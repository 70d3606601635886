#include "fsi/checks/unused_input.h"

#include "base/warnings.h"
#include "fsi/setup/sections.h"
#include "input/formula_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

bool solid_mass_matters(const Discretization &parts) {
  return parts.settings.time.end > 0 || parts.settings.model.body_acceleration ||
         parts.patches.hydrostatics().has_gravity();
}

bool mentions(const std::string &formula, const std::string &name) {
  const std::vector<std::string> names =
      in_plain_form(with_table_files(formula, [](const std::string &) { return ""; })).names;
  return std::count(names.begin(), names.end(), name) > 0;
}

// Whether a variable or parameter is in the formulas of regions, and in no others.
bool is_only_in_regions(const FsiSettings &settings, const std::string &name) {
  bool is_in_a_region = false;
  for (const auto &[key, text] : all_formulas(settings))
    if (mentions(text, name)) {
      if (key.rfind("Region ", 0) != 0 || key.substr(key.rfind('/')) == "/Reshape")
        return false;
      is_in_a_region = true;
    }
  return is_in_a_region;
}

// Whether a row of the samples changes a constant of some cell.
bool changes_a_material(const Discretization &parts, int row) {
  const ParameterSettings &parameters = parts.settings.parameters;
  Vector least = parameters.samples.col(0);
  Vector greatest = least;
  least[row] = parameters.samples.row(row).minCoeff();
  greatest[row] = parameters.samples.row(row).maxCoeff();
  std::set<std::pair<int, Medium>> in_use;
  for (std::size_t cell = 0; cell < parts.domain.media.size(); ++cell)
    in_use.emplace(parts.domain.materials[cell], parts.domain.media[cell]);
  for (const auto &[material, medium] : in_use) {
    std::vector<int> own{kinematic_viscosity, fluid_density};
    if (medium == Medium::solid)
      own = {shear_modulus, first_lame_parameter};
    if (medium == Medium::solid && solid_mass_matters(parts))
      own.push_back(solid_density);
    const auto constants = [&, material = material](const Vector &sample) {
      return Vector(parts.materials.constants(material, named_values(parameters, sample))(own));
    };
    if (((constants(least) - constants(greatest)).array().abs() > 1e-12 * constants(least).array())
            .any())
      return true;
  }
  return false;
}

void warn_of_idle_parameters(const Discretization &parts) {
  const FsiSettings &settings = parts.settings;
  const SampleSet &samples = settings.parameters.samples;
  const auto has_inflow = [](const BoundaryFace &face) {
    return face.boundary->flow == Flow::inlet && !face.boundary->section;
  };
  for (const ParameterKey &key : keys_of_rows(settings.parameters)) {
    const bool varies = samples.row(key.row).minCoeff() < samples.row(key.row).maxCoeff();
    if (varies && key.is_variable() && is_only_in_regions(settings, key.column()) &&
        !changes_a_material(parts, key.row))
      warn("unused " + key.name,
           fmt::format("{} varies, but changes no constant that this run needs", key.name));
    if (!(key.is_variable() || varies || (key.row == inflow_scale && samples(key.row, 0) != 1)) ||
        is_used_in_formulas(settings, key.column()))
      continue;
    if (key.is_variable())
      warn("unused " + key.name, fmt::format("no formula uses the variable {}", key.name));
    else if (key.row == inflow_scale && !settings.boundaries.sections.empty() &&
             std::none_of(parts.refined.faces.begin(), parts.refined.faces.end(), has_inflow))
      warn("unused " + key.name,
           "Inflow scale has no effect, since it multiplies only the Inflow velocity of the list "
           "Inflow. A subsection Boundary can use it as inflow_scale");
    else if (key.row == solid_density && !solid_mass_matters(parts))
      warn("unused " + key.name,
           "Solid density varies, but has no effect in a stationary run without gravity");
    else if (key.row != inflow_scale && !settings.regions.empty() &&
             !changes_a_material(parts, key.row))
      warn("unused " + key.name,
           fmt::format("{} varies, but every region has its own. Their formulas can use it as {}",
                       key.name, key.column()));
  }
}

void warn_of_overruled_displacement(const Discretization &parts, const Boundary &boundary) {
  const int dim = parts.element.dim();
  std::vector<FormulaPoint> overruled;
  for (int node = 0; node < parts.mesh->n_nodes(); ++node)
    for (int k = 0; k < dim && parts.unknowns.conditions()[node].overruled == &boundary; ++k)
      overruled.push_back(parts.shape.formula_point(*parts.mesh, node, k));
  if (overruled.empty())
    return;
  CaseFormula formula(parts.settings, key_in(*boundary.section, "Displacement"),
                      given_displacement(*boundary.section).formulas, CaseFormula::Of::place, dim);
  parts.shape.let_follow(formula, overruled);
  const double negligible = 1e-9 * parts.domain.mesh.bounding_box().diagonal().norm();
  for (const Trial &trial : formula.trials(trial_times(parts.settings.time, false), 20))
    if (int worst = 0; formula(overruled, trial).cwiseAbs().maxCoeff(&worst) > negligible)
      return warn("held " + boundary.section->name,
                  fmt::format("the boundary {} meets an inlet or an open end at {}, which stays in "
                              "place. Let its displacement fall to zero there",
                              boundary.section->name, describe_point(overruled[worst].place, dim)));
}

void warn_of_idle_formulas(const Discretization &parts) {
  const FsiSettings &settings = parts.settings;
  if (settings.geometry.shape == Shape::file && !settings.boundaries.inflow_velocity.empty() &&
      settings.boundaries.names[static_cast<int>(Condition::inflow)].empty())
    warn("unused inflow",
         "Inflow velocity has no effect, since no boundary is listed under Inflow");
  for (const auto &[key, text] : all_formulas(settings)) {
    if (settings.time.end == 0 && mentions(text, "t"))
      warn("unused time", key +
                              " depends on t, but the run is stationary and takes t = 0. For a "
                              "run in time, set End in subsection Time");
    if (parts.element.dim() == 2 && mentions(text, "z"))
      warn("unused z", key + " depends on z, but the mesh has two dimensions, and z is 0");
  }
}

// Such as a pulse between two steps, or a strip between two quadrature points.
void warn_of_missed_load(const SeparatedFormula &load, const TimeSettings &time) {
  const CaseFormula &formula = load.formula();
  const bool changes_in_time = formula.depends_on_time();
  if (changes_in_time ? time.end == 0 : !formula.depends_on_place())
    return;
  for (const Trial &sample : formula.trials({0}, 20))
    for (int step = 1; step <= (changes_in_time ? time.n_steps() : 1); ++step)
      if (!load.weights({changes_in_time ? load_time(time.at(step)) : 0, sample.values}).isZero(0))
        return;
  warn("missed " + formula.key(),
       formula.key() +
           " is zero at every quadrature point and step. A load that is narrower than "
           "a face, or shorter than a step, needs smaller ones");
}

// Whether gravity has a part along these faces.
bool spans_heights(const Discretization &parts, const std::vector<FaceOfCell> &faces) {
  const Point &gravity = parts.patches.hydrostatics().gravity();
  return std::any_of(faces.begin(), faces.end(), [&](const FaceOfCell &face) {
    const std::vector<int> nodes = parts.refined.nodes_on(face);
    return std::any_of(nodes.begin(), nodes.end(), [&](int node) {
      const Point way = parts.mesh->nodes[node] - parts.mesh->nodes[nodes[0]];
      return std::abs(gravity.dot(way)) > 1e-4 * gravity.norm() * way.norm();
    });
  });
}

void warn_of_idle_section(const Discretization &parts, const Boundary &boundary) {
  const FsiSettings &settings = parts.settings;
  const BoundarySection &section = *boundary.section;
  const std::vector<FaceOfCell> wet_faces = parts.refined.faces_of(boundary, Medium::fluid);
  const bool is_on_fluid = !wet_faces.empty();
  const auto warn_that = [&](const std::string &text) {
    warn("idle " + section.name, fmt::format("the boundary {} {}", section.name, text));
  };
  if (!is_on_fluid && parts.refined.faces_of(boundary, Medium::solid).empty())
    warn_that("has no effect, since Media leaves out what it acts on");
  else if (!section.damping.empty() && settings.time.end == 0)
    warn_that("has a Damping, which has no effect in a stationary run");
  else if (is_on_fluid && boundary.is(BoundaryType::displacement) &&
           settings.model.domain == DomainModel::fixed)
    warn_that("is displaced, but with Domain = fixed the fluid keeps its undeformed shape");
  else if (boundary.flow == Flow::open && spans_heights(parts, wet_faces) &&
           !mentions(section.pressure, "x") && !mentions(section.pressure, "y") &&
           !mentions(section.pressure, "z"))
    warn_that(
        "has the same Pressure at every height. Unlike an Outflow, it gets no hydrostatic "
        "part from Gravity; add that to the formula if it is meant");
}

} // namespace

void warn_of_unused_input(const Discretization &parts) {
  warn_of_idle_parameters(parts);
  warn_of_idle_formulas(parts);
  for (const Boundary &boundary : parts.domain.boundaries) {
    if (boundary.section)
      warn_of_idle_section(parts, boundary);
    if (boundary.is(BoundaryType::displacement))
      warn_of_overruled_displacement(parts, boundary);
  }
  for (const SurfaceLoad &load : parts.loads.surface_loads())
    if (!load.faces.empty())
      warn_of_missed_load(load.values, parts.settings.time);
}

} // namespace lrfsi
