#include "fsi/assembly/patches.h"

#include "fsi/assembly/mesh_stiffness.h"

#include <lrfsi/base/threads.h>

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

// It is that of the mesh as drawn. On each sample's own shape it would have kinks, where the
// nearest node changes, and no polynomial could follow the solution.
MeshStiffness stiffness_of(const FineMesh &mesh, const Unknowns &unknowns, MeshMotion motion) {
  std::vector<Point> interface;
  for (int node = 0; node < mesh.n_nodes() && motion == MeshMotion::stiffened; ++node)
    if (unknowns.conditions()[node].in_fluid && unknowns.conditions()[node].in_solid)
      interface.push_back(mesh.nodes[node]);
  return MeshStiffness(std::move(interface));
}

} // namespace

Patches::Patches(const RefinedDomain &domain, const ShapeModes &shape, const Unknowns &unknowns,
                 const ModelSettings &model, const Materials &materials, const Loads &loads)
    : element(domain.element),
      shape(shape),
      unknowns(unknowns),
      domain_(domain),
      model_(model),
      n_coefficients_(loads.n_coefficients()),
      hydrostatics_(domain, shape, model.gravity),
      laws_((unknowns.is_in_time() ? make_step_laws : make_stationary_laws)(element.dim(), model)) {
  add_cells(materials);
  if (shape.size() > 0) {
    mark_enclosed_cells();
    add_reshaped_heads();
  }
  add_faces();
  for (const SurfaceLoad &load : loads.surface_loads())
    add_load(load, materials);
  for (const Resistance &resistance : loads.resistances()) {
    const int number = static_cast<int>(resistances_.size());
    resistances_.emplace_back(domain, shape, unknowns, resistance, number);
    for (const auto &[cell, face] : resistance.faces)
      if (touches_owned_node(cell)) {
        Patch &patch =
            patches_.emplace_back(make_patch(cell, element.face_rule(face), *laws_.fixed_pressure));
        patch.first_coefficient = n_coefficients_ + number;
        for (Site &site : patch.sites)
          site.load[0] = 1;
      }
  }

  make_halo();
  for (std::vector<Patch> *list : {&patches_, &wall_strips_})
    for (Patch &patch : *list)
      find_slots(patch);
  for (const Unknowns::VolumeRow &row : unknowns.volume_rows())
    sealed_volumes_.emplace_back(row, domain, shape, unknowns, *halo_, model.domain);
  turned_rows_.emplace(domain, unknowns, *halo_, unknowns.turning_walls());

  whole_ = make_range(unknowns.first_node(), unknowns.end_node());
  const auto boundary = [&](int thread) {
    return whole_.first_node +
           static_cast<int>(1L * (whole_.end_node - whole_.first_node) * thread / n_threads());
  };
  for (int thread = 0; thread < n_threads(); ++thread)
    thread_ranges_.push_back(make_range(boundary(thread), boundary(thread + 1)));
}

bool Patches::touches_owned_node(int cell) const {
  const std::vector<int> &nodes = domain_.mesh.cells[cell].nodes;
  return std::any_of(nodes.begin(), nodes.end(),
                     [&](int node) { return unknowns.owns_node(node); });
}

// With the coefficients of the cell's material, and with the body of drag and lift.
Patch Patches::make_patch(int cell, const Rule &rule, const Law &law) const {
  const FineMesh::Cell &own = domain_.mesh.cells[cell];
  Patch patch{&own,
              &rule,
              &law,
              Materials::first_coefficient(domain_.material(cell)),
              {},
              {},
              {},
              {},
              law.structure().couples};
  for (const PointGeometry &point : domain_.mesh.geometry(cell, rule)) {
    Site &site = patch.sites.emplace_back();
    Eigen::Map<Eigen::Matrix3d>(site.inverse_jacobian[0]) = point.inverse_jacobian.transpose();
    site.weight = point.weight;
    Point::Map(site.load) = hydrostatics_.gravity();
    if (model_.body_acceleration)
      Point::Map(site.load) += model_.body_acceleration(point.position);
    Point::Map(site.normal) = point.normal;
    site.head = medium_of(own) == Medium::fluid ? hydrostatics_.head(point.position) : 0;
  }
  if (medium_of(own) == Medium::fluid && hydrostatics_.has_gravity()) {
    const Vector missed = hydrostatics_.missed_heads(cell, rule);
    for (int q = 0; q < missed.size(); ++q)
      patch.sites[q].missed_head = missed[q];
  }
  for (int i = 0; i < element.n_nodes() && medium_of(own) == Medium::fluid; ++i)
    if (unknowns.conditions()[own.nodes[i]].is_on_body())
      patch.body_nodes.push_back(i);
  return patch;
}

Patch Patches::make_strip(const FaceOfCell &face, bool slips) const {
  return make_patch(face.cell, element.face_rule(face.number),
                    slips ? *laws_.slip_traction : *laws_.wall_traction);
}

void Patches::add_cells(const Materials &materials) {
  const FineMesh &mesh = domain_.mesh;
  const MeshStiffness mesh_stiffness = stiffness_of(mesh, unknowns, model_.mesh_motion);
  const Vector unit_weights = Vector::Map(element.cell_rule().weights.data(), element.n_points());
  const auto on_unit_cell = std::make_shared<const Matrix>(element.stabilization(unit_weights));
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    if (!touches_owned_node(cell))
      continue;
    const bool is_fluid = medium_of(mesh.cells[cell]) == Medium::fluid;
    Patch &patch = patches_.emplace_back(make_patch(
        cell, element.cell_rule(),
        is_fluid ? *laws_.fluid : *laws_.solids.at(materials.solid_law(domain_.material(cell)))));
    if (!is_fluid)
      continue;
    const double stiffness = mesh_stiffness(mesh.centre(mesh.cells[cell]));
    Vector weights(element.n_points());
    for (int q = 0; q < weights.size(); ++q) {
      patch.sites[q].mesh_stiffness = stiffness;
      weights[q] = patch.sites[q].weight;
    }
    if (shape.size() == 0)
      patch.hydrostatic_error = hydrostatics_.quadrature_error(cell);
    if (on_unit_cell->size() == 0)
      continue;
    if (weights.isApprox(weights.sum() * unit_weights, 1e-13))
      patch.stabilization = {on_unit_cell, weights.sum()};
    else
      patch.stabilization = {std::make_shared<const Matrix>(element.stabilization(weights))};
    const int pressure = 2 * element.dim();
    patch.couples[pressure][pressure] = true;
  }
}

// So far, each patch is a cell.
void Patches::mark_enclosed_cells() {
  const EnclosedFlows &flows = unknowns.enclosed_flows();
  for (Patch &patch : patches_)
    for (int i = 0; i < static_cast<int>(flows.size()); ++i)
      if (!flows[i].is_sealed() && std::binary_search(flows[i].cells.begin(), flows[i].cells.end(),
                                                      patch.cell - domain_.mesh.cells.data()))
        patch.enclosed_flow = i;
}

// Hydrostatics::quadrature_error for any shape. Its terms on the faces within the fluid cancel.
void Patches::add_reshaped_heads() {
  if (element.dim() == 2 || !hydrostatics_.has_gravity())
    return;
  for (int cell = 0; cell < domain_.mesh.n_cells(); ++cell)
    if (medium_of(domain_.mesh.cells[cell]) == Medium::fluid && touches_owned_node(cell))
      patches_.push_back(make_patch(cell, element.cell_rule(), *laws_.head_in_cell));
  for (const auto &[cell, face] : domain_.rim_of_fluid())
    if (touches_owned_node(cell))
      patches_.push_back(make_patch(cell, element.face_rule(face), *laws_.head_on_rim));
}

void Patches::add_faces() {
  const auto is_on_body = [&](int node) { return unknowns.conditions()[node].is_on_body(); };
  for (const BoundaryFace &face : domain_.faces) {
    if (face.medium == Medium::solid || !touches_owned_node(face.cell))
      continue;
    if (face.boundary->flow == Flow::open) {
      Patch &patch = patches_.emplace_back(
          make_patch(face.cell, element.face_rule(face.number), *laws_.outflow));
      patch.has_head = !face.boundary->section; // a given pressure is the whole pressure
      for (Site &site : patch.sites)
        site.head = patch.has_head ? site.head : 0;
    } else if (face.is_curved_slip) {
      // The test functions are tangential only at the nodes, so the normal traction does some work.
      // Without this term, a constant pressure would drive a flow (Behr, 2004).
      patches_.push_back(make_strip(face, /*slips=*/true));
    } else if (const std::vector<int> nodes = domain_.nodes_on(face);
               !face.is_obstacle && std::any_of(nodes.begin(), nodes.end(), is_on_body)) {
      wall_strips_.push_back(make_strip(face, face.boundary->flow == Flow::slip));
    }
  }
}

// A patch for each face and mode.
void Patches::add_load(const SurfaceLoad &load, const Materials &materials) {
  // A pressure follows the solid's surface, except in a model that is linear. With a moving fluid
  // it always does, so that it can balance the fluid's.
  const bool has_moving_fluid =
      model_.domain == DomainModel::ale && domain_.coarse.has(Medium::fluid);
  const auto law_on = [&](int cell) -> const Law & {
    if (load.kind != LoadKind::pressure)
      return load.kind == LoadKind::traction ? *laws_.traction
             : load.kind == LoadKind::spring ? *laws_.spring
                                             : *laws_.damper;
    const bool follows =
        medium_of(domain_.mesh.cells[cell]) == Medium::solid &&
        (has_moving_fluid || materials.solid_law(domain_.material(cell)) != "linear");
    return follows ? *laws_.follower_pressure : *laws_.fixed_pressure;
  };
  const int n_components = load.kind == LoadKind::traction ? element.dim() : 1;
  const std::vector<double> &weights = element.face_rule(0).weights;
  const auto n_values = // of a face
      n_components * (element.n_points() - std::count(weights.begin(), weights.end(), 0.));
  for (int index = 0; index < static_cast<int>(load.faces.size()); ++index) {
    const auto &[cell, face] = load.faces[index];
    if (!touches_owned_node(cell))
      continue;
    Patch patch = make_patch(cell, element.face_rule(face), law_on(cell));
    for (int mode = 0; mode < load.values.size(); ++mode) {
      const double *value = &load.values.modes()(index * n_values, mode);
      for (Site &site : patch.sites)
        for (int k = 0; k < n_components && site.weight != 0; ++k)
          site.load[k] = *value++;
      patch.first_coefficient = load.first_coefficient + mode;
      patches_.push_back(patch);
    }
  }
}

void Patches::make_halo() {
  std::vector<int> needed;
  for (const Patch &patch : patches_)
    for (const int node : patch.cell->nodes)
      for (int c = 0; c < unknowns.n_components(node) && !unknowns.owns_node(node); ++c)
        needed.push_back(unknowns.start(node) + c);
  for (const Unknowns::LinearRow &row : unknowns.linear_rows())
    needed.insert(needed.end(), row.columns.begin(), row.columns.end());
  for (const Unknowns::VolumeRow &row : unknowns.volume_rows())
    needed.insert(needed.end(), row.columns.begin(), row.columns.end());
  for (const ResistanceRows &resistance : resistances_) {
    needed.push_back(resistance.row());
    for (const auto &[row, column] : resistance.entries())
      needed.push_back(column);
  }
  halo_ = std::make_shared<const Halo>(unknowns.partition(), std::move(needed));
}

void Patches::find_slots(Patch &patch) const {
  for (const int node : patch.cell->nodes) {
    patch.slots.push_back(halo_->local_index(unknowns.start(node)));
    patch.end_slot = std::max(patch.end_slot, patch.slots.back() + unknowns.n_components(node));
  }
  patch.first_slot = *std::min_element(patch.slots.begin(), patch.slots.end());
}

// As for drag and lift; see NodeRange::wall_strips. On an open end that belongs to the body, the
// terms of its own condition are left out, since they are the very force that is asked for.
std::vector<Patch> Patches::force_patches(const std::vector<FaceOfCell> &body) const {
  const FineMesh &mesh = domain_.mesh;
  std::set<std::pair<const FineMesh::Cell *, int>> own_faces;
  std::vector<bool> is_on_body(mesh.n_nodes());
  for (const FaceOfCell &face : body) {
    own_faces.emplace(&mesh.cells[face.cell], face.number);
    for (const int node : domain_.nodes_on(face))
      is_on_body[node] = true;
  }
  std::vector<Patch> found;
  const auto add = [&](const Patch &patch) {
    std::vector<int> body_nodes;
    for (int i = 0; i < element.n_nodes(); ++i)
      if (is_on_body[patch.cell->nodes[i]] && unknowns.owns_node(patch.cell->nodes[i]))
        body_nodes.push_back(i);
    if (!body_nodes.empty() && (own_faces.count({patch.cell, patch.rule->face}) == 0 ||
                                patch.law == laws_.head_on_rim.get()))
      found.emplace_back(patch).body_nodes = body_nodes;
  };
  const auto add_strip = [&](const FaceOfCell &face, bool slips) {
    const std::vector<int> nodes = domain_.nodes_on(face);
    if (!touches_owned_node(face.cell) ||
        std::none_of(nodes.begin(), nodes.end(), [&](int node) { return is_on_body[node]; }))
      return;
    Patch strip = make_strip(face, slips);
    find_slots(strip);
    add(strip);
  };
  for (const Patch &patch : patches_)
    if (patch.is_in(Media::fluid))
      add(patch);
  for (const BoundaryFace &face : domain_.faces)
    if (face.medium == Medium::fluid && face.boundary->flow != Flow::open && !face.is_curved_slip)
      add_strip(face, face.boundary->flow == Flow::slip);
  for (const FaceOfCell &face : domain_.refine(domain_.coarse.interface))
    add_strip(face, false);
  return found;
}

NodeRange Patches::make_range(int first_node, int end_node) const {
  NodeRange range{first_node, end_node, halo_->size(), 0, {}, {}};
  if (first_node == end_node)
    return {first_node, end_node, 0, 0, {}, {}};
  const int least_slot = halo_->local_index(unknowns.start(first_node));
  const int greatest_slot = halo_->local_index(unknowns.start(end_node - 1));
  const auto touches = [&](const Patch &patch) {
    const std::vector<int> &nodes = patch.cell->nodes;
    return patch.first_slot <= greatest_slot && least_slot < patch.end_slot &&
           std::any_of(nodes.begin(), nodes.end(), [&](int node) { return range.has(node); });
  };
  for (const Patch &strip : wall_strips_)
    if (touches(strip))
      range.wall_strips.push_back(&strip);
  for (const Patch &patch : patches_) {
    if (!touches(patch))
      continue;
    range.patches.push_back(&patch);
    range.first_slot = std::min(range.first_slot, patch.first_slot);
    range.end_slot = std::max(range.end_slot, patch.end_slot);
  }
  range.first_slot = std::min(range.first_slot, range.end_slot);
  return range;
}

} // namespace lrfsi
