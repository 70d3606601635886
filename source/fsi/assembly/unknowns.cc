#include "fsi/assembly/unknowns.h"

#include "fsi/data/materials.h"
#include "fsi/setup/sections.h"

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

std::vector<int> node_starts(const std::vector<NodeConditions> &conditions, int dim) {
  std::vector<int> starts{0};
  for (const NodeConditions &node : conditions)
    starts.push_back(starts.back() + 2 * dim + (node.has_pressure ? 1 : 0));
  return starts;
}

int first_node_of(int rank, int n_ranks, int n_nodes) {
  return static_cast<int>(1L * n_nodes * rank / n_ranks);
}

struct Axis {
  Point direction;
  bool is_normal;
};

// An orthonormal frame that starts with the normals. Axis k is the one nearest to coordinate k,
// which keeps the diagonal of the Jacobian strong.
std::vector<Axis> slip_frame(const std::vector<Point> &normals, int dim) {
  Eigen::Matrix3d remainder = Eigen::Matrix3d::Identity(); // the projector on what is left
  std::vector<Axis> frame(dim, {Point::Zero(), false});
  Point is_vacant(1, 1, dim == 3 ? 1 : 0);
  for (int i = 0; i < dim; ++i) {
    const bool is_normal = i < static_cast<int>(normals.size());
    int k = 0;
    remainder.diagonal().head(dim).maxCoeff(&k);
    Point direction = is_normal ? normals[i] : remainder.col(k).normalized();
    direction = (direction.array().abs() < 1e-11).select(0, direction);
    (direction.cwiseAbs() + Point::Ones()).cwiseProduct(is_vacant).maxCoeff(&k);
    frame[k] = {(direction[k] < 0 ? -1 : 1) * direction.normalized(), is_normal};
    is_vacant[k] = 0;
    remainder -= direction * direction.transpose();
  }
  return frame;
}

// The given components, and then what the slip walls add to them.
std::vector<Point> held_directions(std::bitset<3> components,
                                   const std::vector<Point> &slip_normals, int dim) {
  std::vector<Point> directions;
  for (int k = 0; k < dim; ++k)
    if (components[k])
      directions.emplace_back(Point::Unit(k));
  for (const Point &normal : slip_normals)
    add_slip_normal(directions, normal);
  return directions;
}

} // namespace

Unknowns::Unknowns(const RefinedDomain &domain, const TurningSlipWalls &turning_walls,
                   bool is_in_time, const Communicator &communicator)
    : turning_walls_(turning_walls),
      dim_(domain.element.dim()),
      is_in_time_(is_in_time),
      conditions_(find_node_conditions(domain)),
      enclosed_flows_(find_enclosed_flows(domain, conditions_, is_in_time)),
      solid_stage_(is_in_time || has_sealed_flow() ? flow_stage : solid_stage),
      starts_(node_starts(conditions_, dim_)),
      n_resistances_(static_cast<int>(domain.resistances().size())),
      first_node_(first_node_of(communicator.rank(), communicator.size(), domain.mesh.n_nodes())),
      end_node_(first_node_of(communicator.rank() + 1, communicator.size(), domain.mesh.n_nodes())),
      partition_(communicator,
                 starts_[end_node_] - starts_[first_node_] +
                     (communicator.rank() + 1 == communicator.size() ? n_resistances_ : 0)),
      is_always_zero_(starts_.back() + n_resistances_) {
  for (int node = 0; node < domain.mesh.n_nodes(); ++node)
    add_node(node);
  for (int resistance = 0; resistance < n_resistances_; ++resistance)
    add_row(resistance_row(resistance), {{}, false, flow_stage});
  if (is_in_time)
    free_solid_velocities(domain);
  for (const EnclosedFlow &flow : enclosed_flows_)
    fix_pressure_level(domain, flow);
  find_tested_rows();
}

void Unknowns::find_tested_rows() {
  tested_rows_.assign(rows_.size(), -1);
  for (int node = first_node_; node < end_node_; ++node) {
    const int first = start(node) - partition_.first();
    for (int i = first; i < first + n_components(node); ++i) {
      const std::vector<EquationPart> &parts = rows_[i].parts;
      if (parts.size() == 1 && parts[0].weight == 1)
        tested_rows_[i] = first + parts[0].equation;
      else if (!parts.empty() && (oblique_nodes_.empty() || oblique_nodes_.back() != node))
        oblique_nodes_.push_back(node);
    }
  }
}

bool Unknowns::has_sealed_flow() const {
  return std::any_of(enclosed_flows_.begin(), enclosed_flows_.end(),
                     [](const EnclosedFlow &flow) { return flow.is_sealed(); });
}

void Unknowns::add_row(int global_row, Row row) {
  is_always_zero_[global_row] = row.is_prescribed;
  if (partition_.owns(global_row))
    rows_.push_back(std::move(row));
}

void Unknowns::add_node(int node) {
  const NodeConditions &here = conditions_[node];
  const int momentum = 0;
  const int mesh_motion = dim_;
  const int continuity = 2 * dim_;
  const bool has_given_velocity = here.in_solid || here.is_on_wall || here.inlet != nullptr;
  add_vector_rows(node, 0, momentum, flow_stage, has_given_velocity ? 0b111 : 0);
  add_vector_rows(node, dim_, here.in_solid ? momentum : mesh_motion,
                  here.in_solid ? solid_stage_ : mesh_stage, here.is_held);
  for (int k = 0; k < dim_; ++k) {
    const bool is_displaced = here.displaced_by[k] != nullptr;
    if (here.takes_inflow() || (is_displaced && is_in_time_))
      is_always_zero_[start(node) + k] = false;
    if (is_displaced)
      is_always_zero_[start(node) + dim_ + k] = false;
  }
  if (here.has_pressure)
    add_row(start(node) + continuity, here.in_fluid ? Row{{{continuity, 1}}, false, flow_stage}
                                                    : Row{{}, true, prescribed_stage});
}

void Unknowns::add_vector_rows(int node, int first_component, int first_equation, int stage,
                               std::bitset<3> is_prescribed) {
  const int first = start(node) + first_component;
  if (turning_walls_.has(node) && is_prescribed.none())
    return add_turned_rows(node, first_component, first_equation, stage);
  for (const Boundary *boundary : conditions_[node].displaced_by)
    if (boundary != nullptr && turning_walls_.has(node) && !is_prescribed.all())
      throw SettingError(key_in(*boundary->section, "Displacement"),
                         "the boundary meets a slip wall that Reshape turns; give every component");
  const std::vector<Axis> frame = slip_frame(
      is_prescribed.all() ? std::vector<Point>()
                          : held_directions(is_prescribed, conditions_[node].slip_normals, dim_),
      dim_);
  for (int k = 0; k < dim_; ++k) {
    const auto &[direction, is_normal] = frame[k];
    if (is_prescribed[k] || (is_normal && direction == Point::Unit(k))) {
      add_row(first + k, {{}, true, prescribed_stage});
      continue;
    }
    Row row{{}, false, stage};
    LinearRow no_penetration{first + k - partition_.first(), {}, {}, direction};
    for (int j = 0; j < dim_; ++j) {
      if (direction[j] == 0)
        continue;
      if (!is_normal)
        row.parts.push_back({first_equation + j, direction[j]});
      no_penetration.columns.push_back(first + j);
      no_penetration.weights.push_back(direction[j]);
    }
    if (is_normal && owns_node(node))
      linear_rows_.push_back(std::move(no_penetration));
    add_row(first + k, std::move(row));
  }
}

// Each row has its own equation, and room for the others.
void Unknowns::add_turned_rows(int node, int first_component, int first_equation, int stage) {
  for (int k = 0; k < dim_; ++k) {
    Row row{{}, false, stage};
    for (int j = 0; j < dim_; ++j)
      row.parts.push_back({first_equation + j, j == k ? 1. : 0.});
    add_row(start(node) + first_component + k, std::move(row));
  }
  if (owns_node(node))
    turned_vectors_.emplace_back(node, first_component);
}

// Wherever the solid may move, it has a velocity.
void Unknowns::free_solid_velocities(const RefinedDomain &domain) {
  const FineMesh &mesh = domain.mesh;
  std::vector<double> volumes(mesh.n_nodes());
  std::vector<int> materials(mesh.n_nodes());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (medium_of(mesh.cells[cell]) == Medium::solid) {
      const std::vector<PointGeometry> points = mesh.geometry(cell, domain.element.cell_rule());
      double share = 0; // a cube has a point beside each node, and a simplex has not
      for (const PointGeometry &point : points)
        share += point.weight / domain.element.n_nodes();
      for (int i = 0; i < domain.element.n_nodes(); ++i) {
        volumes[mesh.cells[cell].nodes[i]] += mesh.reference.is_simplex ? share : points[i].weight;
        materials[mesh.cells[cell].nodes[i]] = domain.material(cell);
      }
    }
  for (int node = 0; node < mesh.n_nodes(); ++node)
    for (int k = 0; k < dim_ && conditions_[node].in_solid; ++k) {
      const int velocity = start(node) + k;
      is_always_zero_[velocity] = is_always_zero_[velocity + dim_];
      if (owns_node(node) && !row(node, dim_ + k).is_prescribed) {
        kinematic_rows_.push_back(
            {velocity - partition_.first(), volumes[node],
             Materials::first_coefficient(materials[node]) + term::solid_mass});
        rows_[kinematic_rows_.back().row] = {{}, false, flow_stage};
      }
    }
}

// The continuity equations of an enclosed flow add up to zero, so one of them can make way.
void Unknowns::fix_pressure_level(const RefinedDomain &domain, const EnclosedFlow &flow) {
  const FineMesh &mesh = domain.mesh;
  const Element &element = domain.element;
  const std::vector<int> &cells = flow.cells;
  const int pressure = 2 * dim_;
  const int node = mesh.cells[cells.front()].nodes.front();
  if (!owns_node(node))
    return;
  std::map<int, double> integrals;
  double volume = 0;
  for (const int cell : cells) {
    const std::vector<PointGeometry> points = mesh.geometry(cell, element.cell_rule());
    for (int q = 0; q < element.n_points(); ++q) {
      volume += points[q].weight;
      for (int i = 0; i < static_cast<int>(element.pressure_nodes().size()); ++i)
        integrals[start(mesh.cells[cell].nodes[element.pressure_nodes()[i]]) + pressure] +=
            points[q].weight * element.cell_rule().pressure_shapes.jets(q, i);
    }
  }
  const int row = start(node) + pressure - partition_.first();
  rows_[row].parts.clear();
  if (flow.is_sealed()) {
    std::set<int> columns;
    for (const auto &[cell, face] : flow.interface)
      for (int i = 0; i < element.n_nodes(); ++i)
        for (int k = 0; k < dim_ && element.is_on_face(i, face); ++k)
          columns.insert(start(mesh.cells[cell].nodes[i]) + dim_ + k);
    const std::vector<Medium> &media = domain.coarse.media;
    const int material =
        domain.coarse
            .materials[std::find(media.begin(), media.end(), Medium::solid) - media.begin()];
    volume_rows_.push_back({row,
                            {columns.begin(), columns.end()},
                            flow.interface,
                            std::pow(volume, 1. / dim_),
                            Materials::first_coefficient(material) + term::shear});
    return;
  }
  // The mean times the area of a cell's face: a force, like the rows of momentum.
  const double area = std::pow(volume / static_cast<double>(cells.size()), (dim_ - 1.) / dim_);
  LinearRow mean{row, {}, {}, Point::Zero(), static_cast<int>(&flow - enclosed_flows_.data())};
  for (const auto &[column, integral] : integrals) {
    mean.columns.push_back(column);
    mean.weights.push_back(integral / volume * area);
  }
  linear_rows_.push_back(std::move(mean));
}

} // namespace lrfsi
