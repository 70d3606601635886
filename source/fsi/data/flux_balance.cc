#include "fsi/data/flux_balance.h"

#include "base/warnings.h"
#include "fsi/outputs/surface_rule.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

// Of the flux that leaves. A formula may differ from its interpolant by much on a coarse mesh.
constexpr double mismatch_of_formulas = 0.1;

[[noreturn]] void refuse_net_flux(const std::string &key, const std::string &place, double net,
                                  const std::string &when) {
  throw SettingError(
      key,
      fmt::format("the fluid at {} has no outflow, but a net flux of {:.3g} into it{}; list an "
                  "Outflow boundary, or prescribe as much to leave as enters",
                  place, -net, when));
}

// The shape function at a corner of a triangle has the integral zero, which has no direction.
std::map<int, Point> summed_normals(const RefinedDomain &domain,
                                    const std::vector<BoundaryFace> &faces) {
  std::map<int, Point> sums;
  for (const BoundaryFace &face : faces)
    for (int i = 0; i < domain.element.n_nodes(); ++i)
      if (domain.element.is_on_face(i, face.number))
        sums.try_emplace(domain.mesh.cells[face.cell].nodes[i], Point::Zero()).first->second +=
            domain.mesh.normal_at_node(face, i, domain.element);
  return sums;
}

} // namespace

FluxBalance::FluxBalance(const RefinedDomain &domain, const EnclosedFlows &enclosed,
                         const PrescribedValues &prescribed, const ShapeModes &shape,
                         DomainModel model)
    : domain_(domain),
      prescribed_(prescribed),
      shape_(shape),
      dim_(domain.element.dim()),
      moves_(model == DomainModel::ale) {
  const std::vector<NodalUnknown> &unknowns = prescribed.unknowns();
  std::vector<bool> is_displaced(enclosed.empty() ? 0 : domain.mesh.n_nodes());
  for (std::size_t i = 0; i < unknowns.size() && !enclosed.empty(); ++i)
    if (unknowns[i].component >= dim_)
      is_displaced[unknowns[i].node] = true;
  for (const EnclosedFlow &flow : enclosed) {
    Enclosure &enclosure = enclosures_.emplace_back();
    enclosure.place = describe_point(domain.mesh.centre(domain.mesh.cells[flow.cells[0]]), dim_);
    std::set<int> exact_nodes;
    std::vector<BoundaryFace> rim = domain.faces;
    for (const FaceOfCell &face : domain.refine(
             prescribed.is_scaled_inflow() ? std::vector<FaceOfCell>() : domain.coarse.interface))
      rim.push_back({face, &domain.coarse.boundaries[static_cast<int>(Condition::wall)],
                     Medium::fluid, false});
    for (const BoundaryFace &face : rim) {
      if (!std::binary_search(flow.cells.begin(), flow.cells.end(), face.cell))
        continue;
      enclosure.faces.push_back(face);
      const Boundary &boundary = *face.boundary;
      if (boundary.is(BoundaryType::flow_rate))
        for (const int node : domain.nodes_on(face))
          exact_nodes.insert(node);
      if (boundary.section)
        enclosure.key = boundary.key;
      if (boundary.flow == Flow::inlet && shape.moves_any(domain.nodes_on(face)))
        enclosure.has_reshaped_inlet = true;
    }
    const std::map<int, Point> normals =
        domain.integrated_normals({enclosure.faces.begin(), enclosure.faces.end()});
    const std::map<int, Point> directions =
        domain.mesh.reference.is_simplex ? summed_normals(domain, enclosure.faces) : normals;
    for (int i = 0; i < static_cast<int>(unknowns.size()); ++i) {
      const auto &[node, component] = unknowns[i];
      if (component >= dim_ || normals.count(node) == 0)
        continue;
      if (is_displaced[node])
        enclosure.has_moving_wall = true;
      else if (component == 0)
        enclosure.inlet_nodes.push_back(
            {i, normals.at(node), directions.at(node), exact_nodes.count(node) > 0});
    }
  }
}

Matrix FluxBalance::modes(double time) const {
  Matrix modes = prescribed_.modes(time);
  for (const Enclosure &enclosure : enclosures_) {
    if (enclosure.has_reshaped_inlet)
      continue;
    if (prescribed_.is_scaled_inflow())
      scale_leaving_side(enclosure, modes);
    else if (!enclosure.has_moving_wall)
      correct_each_mode(enclosure, modes);
  }
  return modes;
}

void FluxBalance::scale_leaving_side(const Enclosure &enclosure, Matrix &mode) const {
  const auto velocity = [&](const InletNode &node) {
    return mode.col(0).segment(node.first_unknown, dim_);
  };
  const auto flux = [&](const InletNode &node) {
    return node.normal.head(dim_).dot(velocity(node));
  };
  double net = 0;
  double leaving = 0;
  double rounding = 0;
  for (const InletNode &node : enclosure.inlet_nodes) {
    net += flux(node);
    leaving += node.outward.head(dim_).dot(velocity(node)) > 0 ? flux(node) : 0;
    rounding += 1e-13 * node.normal.norm() * velocity(node).norm();
  }
  if (std::abs(net) <= rounding)
    return;
  if (std::abs(net) > mismatch_of_formulas * leaving)
    refuse_net_flux(enclosure.key, enclosure.place, net, "");
  for (const InletNode &node : enclosure.inlet_nodes)
    if (node.outward.head(dim_).dot(velocity(node)) > rounding)
      velocity(node) *= 1 - net / leaving;
}

// With several modes the correction must be linear: each loses its net flux times one profile,
// which is normal and large where the modes are. In a sum that balances, these corrections cancel.
void FluxBalance::correct_each_mode(const Enclosure &enclosure, Matrix &modes) const {
  Vector normals = Vector::Zero(modes.rows());
  Vector profile = Vector::Zero(modes.rows());
  for (const auto &[first, normal, outward, is_exact] : enclosure.inlet_nodes) {
    normals.segment(first, dim_) = normal.head(dim_);
    const Vector direction = outward.head(dim_).normalized();
    // Flow rates are exact, so they take a part only if nothing else lets fluid through.
    profile.segment(first, dim_) =
        (is_exact ? 1e-10 : 1) * direction *
        direction.transpose().lazyProduct(modes.middleRows(first, dim_)).lpNorm<1>();
  }
  if (const double flux = normals.dot(profile); flux > 0)
    modes -= profile / flux * (normals.transpose() * modes).eval();
}

void FluxBalance::require_balance() const {
  if (enclosures_.empty())
    return;
  std::vector<Trial> trials = prescribed_.trials(200);
  const double late = trials.back().time;
  for (const Trial &trial : shape_.size() > 0 ? shape_.trials() : std::vector<Trial>())
    trials.push_back({late, trial.values});
  for (const Trial &trial : trials) {
    if (prescribed_.is_scaled_inflow())
      modes(trial.time);
    const Matrix nodal = prescribed_.at_nodes(trial);
    for (const Enclosure &enclosure : enclosures_)
      if (!prescribed_.is_scaled_inflow() || enclosure.has_reshaped_inlet)
        require_balance(enclosure, nodal, trial);
  }
}

// The flux through a moving wall is that of its deformed faces, and so is not linear in the
// weights. It cannot be corrected, and must be all the smaller.
void FluxBalance::require_balance(const Enclosure &enclosure, const Matrix &nodal,
                                  const Trial &trial) const {
  const Vector shape = shape_.as_coefficients(trial);
  double net = 0;
  double leaving = 0;
  double gross = 0;
  Eigen::Vector2d by_formulas = Eigen::Vector2d::Zero(); // in, and out
  for (const BoundaryFace &face : enclosure.faces) {
    const SurfaceRule rule(domain_.mesh, domain_.element, face);
    const std::vector<int> &nodes = domain_.mesh.cells[face.cell].nodes;
    const auto velocity = [&](int i, int k) { return nodal(k, nodes[i]); };
    const auto displacement = [&](int i, int k) {
      return shape_.shift(nodes[i], k, shape.data()) + (moves_ ? nodal(dim_ + k, nodes[i]) : 0);
    };
    for (int q = 0; q < rule.n_points(); ++q) {
      const Vec<3, double> area = rule.area_vector<double>(q, displacement);
      const Vec<3, double> v = rule.vector_at<double>(q, velocity);
      net += dot(v, area);
      leaving += std::max(dot(v, area), 0.);
      if (!face.boundary->is(BoundaryType::flow_rate))
        by_formulas[dot(v, area) < 0 ? 0 : 1] += std::abs(dot(v, area));
      gross += std::sqrt(dot(v, v) * dot(area, area));
    }
  }
  const double allowed = enclosure.has_moving_wall
                             ? 1e-4 * gross
                             : mismatch_of_formulas * by_formulas.maxCoeff() + 1e-6 * leaving;
  const std::string when = trial.time > 0 ? fmt::format(" at t = {:.6g}", trial.time) : "";
  if (enclosure.has_reshaped_inlet && !enclosure.has_moving_wall && std::abs(net) > 1e-8 * gross)
    refuse_net_flux(enclosure.key, enclosure.place, net,
                    when + shape_.range_formula(enclosure.key).describe(trial) +
                        ", and with Reshape on an inlet that must be zero to rounding");
  if (std::abs(net) > allowed + 1e-12 * gross)
    refuse_net_flux(enclosure.key, enclosure.place, net, when);
  if (!enclosure.has_moving_wall && std::abs(net) > 0.01 * leaving + 1e-12 * gross)
    warn(
        "net flux",
        fmt::format("the fluid at {} has no outflow, but a net flux of {:.3g} into it{}. The given "
                    "velocities are changed to make that zero; correct them, or refine the mesh",
                    enclosure.place, -net, when));
}

} // namespace lrfsi
