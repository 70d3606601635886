#include "fsi/reshape/shape_modes.h"

#include "fsi/reshape/extension.h"
#include "fsi/reshape/guides.h"
#include "fsi/reshape/parts.h"
#include "fsi/setup/sections.h"
#include "sweep/equations.h"

#include <algorithm>

namespace lrfsi {
namespace {

CaseFormula reshape_formula(const FsiSettings &settings, const std::string &key,
                            const std::string &text, int dim) {
  CaseFormula formula(settings, key, text, CaseFormula::Of::place, dim);
  if (formula.depends_on_time())
    throw SettingError(key,
                       "a shape is set before the flow starts; remove t, or move a boundary in "
                       "time with Type = displacement");
  return formula;
}

std::vector<FormulaPoint> points_as_drawn(const FineMesh &mesh, const std::vector<int> &nodes) {
  std::vector<FormulaPoint> points;
  for (const int node : nodes)
    for (int k = 0; k < mesh.reference.dim; ++k)
      points.push_back({mesh.nodes[node], k});
  return points;
}

double largest_coordinate(const FineMesh &mesh) {
  return mesh.node_places(mesh.reference.dim).cwiseAbs().maxCoeff();
}

// Two parts may share nodes, if they take them to the same places.
void require_agreement(const FineMesh &mesh, const CaseFormula &earlier, CaseFormula later,
                       const std::vector<int> &shared) {
  if (shared.empty())
    return;
  const int dim = mesh.reference.dim;
  const std::vector<FormulaPoint> points = points_as_drawn(mesh, shared);
  // For coordinates of seven digits. Far from the origin these say little, and the extent counts.
  const Matrix places = mesh.node_places(dim);
  const double slack =
      std::min(1e-6 * largest_coordinate(mesh),
               1e-4 * (places.rowwise().maxCoeff() - places.rowwise().minCoeff()).norm());
  later.depend_on(earlier);
  for (const Trial &trial : later.trials({0}, 500))
    if (int worst = 0;
        (later(points, trial) - earlier(points, trial)).cwiseAbs().maxCoeff(&worst) > slack)
      throw SettingError(later.key(), "this moves the node at " +
                                          describe_point(points[worst].place, dim) +
                                          " otherwise than " + earlier.key() + " does" +
                                          later.describe(trial) + "; make the two agree there");
}

} // namespace

ShapeModes::ShapeModes(const RefinedDomain &domain, const FsiSettings &settings,
                       int first_coefficient, const Communicator &communicator)
    : settings_(settings), dim_(domain.element.dim()), first_coefficient_(first_coefficient) {
  const auto formulas = reshape_formulas(settings);
  if (formulas.empty())
    return;
  if (settings.model.body_acceleration)
    throw SettingError(formulas.front().first, "this does not go with a body_acceleration");
  modes_.resize(0, domain.mesh.n_nodes());
  add_whole_mesh(domain.mesh);
  add_parts(domain, communicator);
  // A mode is one at its largest. What rounding has left of a zero should not count as a motion.
  modes_ = (modes_.array().abs() < 1e-13).select(0, modes_);
}

void ShapeModes::add_whole_mesh(const FineMesh &mesh) {
  if (const std::string &text = settings_.geometry.reshape; !text.empty())
    append(separate(mesh, reshape_formula(settings_, geometry_reshape_key, text, dim_),
                    index_range(0, mesh.n_nodes())));
}

// A node takes its motion from the first part that has it. A mode of one part is zero on the
// others.
void ShapeModes::add_parts(const RefinedDomain &domain, const Communicator &communicator) {
  const FineMesh &mesh = domain.mesh;
  const int first_row = 3 * size_;
  std::vector<CaseFormula> formulas;
  std::vector<int> part_of(mesh.n_nodes(), -1);
  for (const ReshapedPart &part : find_reshaped_parts(domain, settings_)) {
    const int number = static_cast<int>(formulas.size());
    formulas.push_back(reshape_formula(settings_, part.key, part.formula, dim_));
    std::vector<std::vector<int>> by_part(formulas.size());
    for (const int node : part.nodes) {
      if (part_of[node] < 0)
        part_of[node] = number;
      by_part[part_of[node]].push_back(node);
    }
    for (int earlier = 0; earlier < number; ++earlier)
      require_agreement(mesh, formulas[earlier], formulas.back(), by_part[earlier]);
    append(separate(mesh, formulas.back(), by_part.back()));
  }
  if (3 * size_ == first_row)
    return;
  std::vector<bool> is_given(mesh.n_nodes());
  for (int node = 0; node < mesh.n_nodes(); ++node)
    is_given[node] = part_of[node] >= 0;
  dragged_boundary_ =
      find_dragged_boundary(domain, is_given, modes_.bottomRows(3 * size_ - first_row));
  extend_modes(domain, is_given, communicator, modes_.bottomRows(3 * size_ - first_row));
}

// Returns the modes of a formula in the layout of table(), with zeros at all other nodes.
Matrix ShapeModes::separate(const FineMesh &mesh, const CaseFormula &formula,
                            const std::vector<int> &nodes) {
  // A rotation is a small difference of coordinates, and has their rounding errors.
  const SeparatedFormula::Slack slack{/*least_size=*/0.01 * largest_coordinate(mesh),
                                      /*most_checked=*/1000};
  const SeparatedFormula &separated =
      formulas_.emplace_back(formula, points_as_drawn(mesh, nodes), std::vector{0.}, slack);
  Matrix table = Matrix::Zero(3L * separated.size(), mesh.n_nodes());
  for (long mode = 0; mode < separated.size(); ++mode)
    table(Eigen::seqN(3 * mode, dim_), nodes) =
        separated.modes().col(mode).reshaped(dim_, nodes.size());
  return table;
}

void ShapeModes::append(const Matrix &more) {
  modes_.conservativeResize(modes_.rows() + more.rows(), Eigen::NoChange);
  modes_.bottomRows(more.rows()) = more;
  size_ = static_cast<int>(modes_.rows()) / 3;
}

Vector ShapeModes::weights(const Trial &trial) const {
  Vector weights(size_);
  int first = 0;
  for (const SeparatedFormula &formula : formulas_) {
    weights.segment(first, formula.size()) = formula.weights(trial);
    first += formula.size();
  }
  return weights;
}

std::vector<WeightFormula> ShapeModes::weight_formulas() const {
  std::vector<WeightFormula> texts;
  for (const SeparatedFormula &formula : formulas_)
    for (const FormulaPoint &point : formula.interpolation_points())
      texts.push_back({formula.formula().text(point.component), point.place});
  return texts;
}

Vector ShapeModes::as_coefficients(const Trial &trial) const {
  Vector coefficients = Vector::Zero(end_coefficient());
  coefficients.segment(first_coefficient_, size_) = weights(trial);
  return coefficients;
}

bool ShapeModes::moves_any(const std::vector<int> &nodes) const {
  return std::any_of(nodes.begin(), nodes.end(), [&](int node) { return moves(node); });
}

NodeShifts ShapeModes::shifts(const double *coefficients) const {
  if (size_ == 0)
    return {};
  return [this, coefficients](int node) -> Point {
    return at(node).lazyProduct(Vector::Map(coefficients + first_coefficient_, size_));
  };
}

FormulaPoint ShapeModes::formula_point(const FineMesh &mesh, int node, int component) const {
  FormulaPoint point{mesh.nodes[node], component};
  if (moves(node))
    point.shape_modes = at(node);
  return point;
}

void ShapeModes::let_follow(CaseFormula &formula, const std::vector<FormulaPoint> &points) const {
  const auto moves = [](const FormulaPoint &point) { return !point.shape_modes.isZero(0); };
  if (!formula.depends_on_place() || std::none_of(points.begin(), points.end(), moves))
    return;
  formula.depend_on(range_formula(formula.key()));
  formula.set_shape_weights([this](const Trial &trial) { return weights(trial); });
}

CaseFormula ShapeModes::range_formula(const std::string &key) const {
  CaseFormula zero(settings_, key, "0", CaseFormula::Of::parameters, 1);
  for (const SeparatedFormula &formula : formulas_)
    zero.depend_on(formula.formula());
  return zero;
}

// The modes were learnt from such candidates. Each round takes the one that the chosen ones miss
// most, as in a QR decomposition with pivoting.
std::vector<Trial> ShapeModes::trials() const {
  const CaseFormula range = range_formula(geometry_reshape_key);
  std::vector<Trial> chosen = range.random_trials(4, 0);
  const std::vector<Trial> candidates = range.trials({0}, 2000);
  Matrix missed(size_, candidates.size());
  for (int j = 0; j < missed.cols(); ++j)
    missed.col(j) = weights(candidates[j]);
  for (int round = 0, best = 0; round < size_ && missed.colwise().norm().maxCoeff(&best) > 0;
       ++round) {
    chosen.push_back(candidates[best]);
    const Vector direction = missed.col(best).normalized();
    missed -= direction * (direction.transpose() * missed).eval();
  }
  return chosen;
}

} // namespace lrfsi
