#include "fsi/data/prescribed_values.h"

#include "fsi/data/inlet_profile.h"
#include "fsi/setup/parameters.h"
#include "fsi/setup/sections.h"

#include <fmt/core.h>

#include <algorithm>

namespace lrfsi {
namespace {

// df/dt of second order, from the past alone, so that a kink has no effect before its time. It is
// zero at the start, since nothing moves before that.
template <class Function>
Vector backward_rate(const Function &f, double time, double step) {
  const Vector now = f(time);
  if (step == 0)
    return Vector::Zero(now.size());
  return (4 * (now - f(time - step)) - (now - f(time - 2 * step))) / (2 * step);
}

} // namespace

PrescribedValues::PrescribedValues(const RefinedDomain &domain,
                                   const std::vector<NodeConditions> &conditions,
                                   const ShapeModes &shape, const TurningSlipWalls &turning_walls,
                                   const FsiSettings &settings)
    : domain_(domain), shape_(shape), turning_walls_(turning_walls), settings_(settings) {
  for (const Boundary &boundary : domain.coarse.boundaries)
    if (boundary.flow == Flow::inlet)
      add_inlet(boundary, conditions);
    else if (boundary.is(BoundaryType::displacement))
      add_displacement(boundary, conditions);
}

void PrescribedValues::add_inlet(const Boundary &boundary,
                                 const std::vector<NodeConditions> &conditions) {
  const int dim = domain_.element.dim();
  const int first = static_cast<int>(unknowns_.size());
  std::vector<int> nodes;
  std::vector<FormulaPoint> points;
  for (int node = 0; node < domain_.mesh.n_nodes(); ++node) {
    if (!conditions[node].takes_inflow() || conditions[node].inlet != &boundary)
      continue;
    nodes.push_back(node);
    for (int k = 0; k < dim; ++k) {
      unknowns_.push_back({node, k});
      points.push_back(shape_.formula_point(domain_.mesh, node, k));
    }
  }
  if (boundary.is(BoundaryType::flow_rate)) {
    const BoundarySection &section = *boundary.section;
    Source source{
        {settings_, key_in(section, "Flow rate"), section.flow_rate, CaseFormula::Of::time, 1},
        points,
        first};
    source.separated.emplace(source.formula, std::vector<FormulaPoint>(1),
                             trial_times(settings_.time, false));
    set_profile(boundary, conditions, nodes, source);
    sources_.push_back(std::move(source));
    return;
  }
  std::string text =
      boundary.section ? boundary.section->velocity : settings_.boundaries.inflow_velocity;
  if (!boundary.section && nodes.empty())
    text = dim == 2 ? "0; 0" : "0; 0; 0";
  const std::string key =
      boundary.section ? key_in(*boundary.section, "Velocity") : "Boundaries/Inflow velocity";
  sources_.push_back({{settings_, key, text, CaseFormula::Of::place, dim}, points, first});
  separate_if_needed(sources_.back());
}

void PrescribedValues::add_displacement(const Boundary &boundary,
                                        const std::vector<NodeConditions> &conditions) {
  const int dim = domain_.element.dim();
  Source source{{settings_, key_in(*boundary.section, "Displacement"),
                 given_displacement(*boundary.section).formulas, CaseFormula::Of::place, dim},
                {},
                static_cast<int>(unknowns_.size())};
  source.is_displacement = true;
  source.has_rates = settings_.time.end > 0 && source.formula.depends_on_time();
  for (int node = 0; node < domain_.mesh.n_nodes(); ++node)
    for (int k = 0; k < dim; ++k)
      if (conditions[node].displaced_by[k] == &boundary) {
        unknowns_.push_back({node, dim + k});
        source.points.push_back(shape_.formula_point(domain_.mesh, node, k));
      }
  for (std::size_t i = 0; i < source.points.size() && source.has_rates; ++i)
    unknowns_.push_back({unknowns_[source.first_unknown + i].node, source.points[i].component});
  separate_if_needed(source);
  sources_.push_back(std::move(source));
}

void PrescribedValues::set_profile(const Boundary &inlet,
                                   const std::vector<NodeConditions> &conditions,
                                   const std::vector<int> &nodes, Source &source) const {
  const auto profile = [this, &inlet, &conditions, nodes](const Vector &coefficients) {
    const auto along_slip_walls = [&](int node, const Point &vector) -> Point {
      if (!turning_walls_.has(node))
        return conditions[node].along_slip_walls(vector);
      return vector - turning_walls_.normal_part(node, coefficients.data()).lazyProduct(vector);
    };
    return developed_profile(domain_, inlet, nodes, along_slip_walls,
                             shape_.shifts(coefficients.data()));
  };
  source.fixed_modes =
      profile(Vector::Zero(shape_.end_coefficient())).replicate(1, source.separated->size());
  const std::vector<FaceOfCell> faces = domain_.faces_of(inlet, Medium::fluid);
  if (std::none_of(
          faces.begin(), faces.end(),
          [&](const FaceOfCell &face) { return shape_.moves_any(domain_.nodes_on(face)); }) &&
      std::none_of(nodes.begin(), nodes.end(), [&](int node) { return turning_walls_.has(node); }))
    return;
  source.profile.emplace(
      shape_.range_formula(source.formula.key()),
      [this, profile](const Trial &trial) { return profile(shape_.as_coefficients(trial)); });
  source.fixed_modes = source.profile->modes();
}

void PrescribedValues::separate_if_needed(Source &source) const {
  shape_.let_follow(source.formula, source.points);
  if (!source.formula.depends_on_parameters())
    return;
  source.separated.emplace(source.formula, source.points, trial_times(settings_.time, false));
  source.fixed_modes = source.separated->modes();
}

// Short enough for its error to vanish beside that of the time scheme, and long enough for
// rounding.
double PrescribedValues::rate_step(double time) const {
  return std::min(settings_.time.step / 100, time / 4);
}

int PrescribedValues::n_modes() const {
  int count = 0;
  for (const Source &source : sources_)
    count += source.n_modes();
  return count;
}

Matrix PrescribedValues::modes(double time) const {
  const Vector any_values = named_values(settings_.parameters, settings_.parameters.samples.col(0));
  Matrix modes = Matrix::Zero(static_cast<int>(unknowns_.size()), n_modes());
  int column = 0;
  for (const Source &source : sources_) {
    const int row = source.first_unknown;
    const int n = static_cast<int>(source.points.size());
    const auto values = [&](double t) { return source.formula(source.points, {t, any_values}); };
    const Eigen::Index width = source.fixed_modes.cols();
    if (source.separated)
      modes.block(row, column, n, width) = source.fixed_modes;
    else
      modes.block(row, column, n, 1) = values(time);
    if (source.has_rates && source.separated)
      modes.block(row + n, column + width, n, width) = source.fixed_modes;
    else if (source.has_rates)
      modes.block(row + n, column, n, 1) = backward_rate(values, time, rate_step(time));
    column += source.n_modes();
  }
  return modes;
}

Vector PrescribedValues::weights(const Trial &trial) const {
  Vector weights = Vector::Ones(n_modes());
  int first = 0;
  for (const Source &source : sources_) {
    const auto values = [&](double t) { return source.separated->weights({t, trial.values}); };
    const Eigen::Index width = source.fixed_modes.cols();
    if (source.profile)
      weights.segment(first, width) = values(trial.time).sum() * source.profile->weights(trial);
    else if (source.separated)
      weights.segment(first, width) = values(trial.time);
    if (source.separated && source.has_rates)
      weights.segment(first + width, width) =
          backward_rate(values, trial.time, rate_step(trial.time));
    first += source.n_modes();
  }
  weights.head(sources_[0].n_modes()) *= trial.values[inflow_scale];
  return weights;
}

std::vector<WeightFormula> PrescribedValues::weight_formulas(double time) const {
  std::vector<WeightFormula> formulas;
  for (const Source &source : sources_) {
    const std::string factor = &source == sources_.data() ? "inflow_scale" : "1";
    if (!source.separated) {
      formulas.push_back({factor});
      continue;
    }
    const std::vector<FormulaPoint> &points = source.separated->interpolation_points();
    for (const FormulaPoint &point : points)
      formulas.push_back(
          {fmt::format("{} * ({})", factor, source.formula.text(point.component)), point.place});
    for (std::size_t i = 0; i < points.size() && source.has_rates; ++i)
      formulas.push_back({time > 0 ? source.formula.text(points[i].component) : "0",
                          points[i].place, rate_step(time)});
  }
  return formulas;
}

Matrix PrescribedValues::at_nodes(const Trial &trial) const {
  const Vector values = modes(trial.time).lazyProduct(weights(trial));
  Matrix nodal = Matrix::Zero(2L * domain_.element.dim(), domain_.mesh.n_nodes());
  for (int i = 0; i < values.size(); ++i)
    nodal(unknowns_[i].component, unknowns_[i].node) = values[i];
  return nodal;
}

std::vector<Trial> PrescribedValues::trials(int most_samples) const {
  const SampleSet &samples = settings_.parameters.samples;
  std::vector<Trial> trials;
  for (const Source &source : sources_)
    for (Trial &trial : source.formula.trials(trial_times(settings_.time, false), most_samples))
      trials.push_back(std::move(trial));
  // No formula need name the inflow scale.
  int least = 0;
  int greatest = 0;
  if (samples.row(inflow_scale).minCoeff(&least) < samples.row(inflow_scale).maxCoeff(&greatest))
    for (std::size_t i = 0, n_before = trials.size(); i < n_before; ++i)
      trials.push_back({trials[i].time, named_values(settings_.parameters,
                                                     samples.col(i % 2 == 0 ? greatest : least))});
  return trials;
}

void PrescribedValues::require_valid() const {
  const std::vector<double> times = trial_times(settings_.time, false);
  const bool starts_at_rest = settings_.time.end > 0 && settings_.time.start == TimeStart::rest;
  for (const Source &source : sources_) {
    const bool must_start_at_zero = starts_at_rest && source.is_displacement;
    if (source.points.empty() || (source.separated && !must_start_at_zero))
      continue; // separating has checked the values
    double peak = 0;
    double at_start = 0;
    for (const Trial &trial : source.formula.trials(times, 100)) {
      const double size = source.formula(source.points, trial).lpNorm<Eigen::Infinity>();
      peak = std::max(peak, size);
      at_start = std::max(at_start, trial.time == 0 ? size : 0);
    }
    if (must_start_at_zero && at_start > 1e-6 * peak)
      throw SettingError(
          source.formula.key(),
          "a run that starts from rest needs a displacement of zero at t = 0; let it "
          "grow from there, or set Start = stationary in subsection Time");
  }
}

} // namespace lrfsi
