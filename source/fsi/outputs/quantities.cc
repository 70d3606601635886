#include "fsi/outputs/quantities.h"

#include "base/all_threads.h"
#include "fsi/assembly/residual.h"
#include "fsi/outputs/quantity_places.h"
#include "fsi/outputs/stresses.h"
#include "fsi/outputs/surface_rule.h"
#include "linalg/pack.h"

#include <algorithm>

namespace lrfsi {
namespace {

// What one rank has of a quantity, for eight states. A mean is integral / area.
struct Tally {
  Lanes integral = 0.;
  Lanes area = 0.;
  Lanes greatest = 0.;

  void raise(const Lanes &value) {
    for (int lane = 0; lane < n_lanes; ++lane) // a NaN counts as infinite
      greatest.set(lane,
                   std::isnan(value[lane]) ? HUGE_VAL : std::max(greatest[lane], value[lane]));
  }
};

} // namespace

// A rank has the faces or cells that touch its nodes. It integrates over those whose first node it
// owns.
class Quantities::Quantity {
public:
  Quantity(const QuantityName &name, const RefinedDomain &domain, const Patches &patches,
           const Materials &materials, DomainModel model)
      : kind(name.kind),
        element_(domain.element),
        shape_(patches.shape),
        pressure_at_nodes_(element_.pressure_at_nodes()),
        moves_(model == DomainModel::ale) {
    std::vector<FaceOfCell> place = place_of(name, domain);
    if (kind == QuantityKind::force) {
      force_patches_ = patches.force_patches(place);
      for (const Patch &patch : force_patches_)
        force_integrals.push_back(&patch);
      return;
    }
    const Unknowns &unknowns = patches.unknowns;
    std::vector<FaceOfCell> near;
    for (const FaceOfCell &face : place) {
      const FineMesh::Cell &cell = domain.mesh.cells[face.cell];
      if (std::none_of(cell.nodes.begin(), cell.nodes.end(),
                       [&](int node) { return unknowns.owns_node(node); }))
        continue;
      near.push_back(face);
      if (!unknowns.owns_node(cell.nodes[0]))
        continue;
      Part &part = parts_.emplace_back();
      part.among_near = static_cast<int>(near.size()) - 1;
      part.cell = &cell;
      part.slots = slots_of(cell, unknowns, patches.halo().get());
      if (!name.is_on_region())
        part.surface.emplace(domain.mesh, element_, face);
      if (kind == QuantityKind::volume)
        part.points = domain.mesh.geometry(face.cell, element_.cell_rule());
    }
    if (kind == QuantityKind::mean_wall_shear || kind == QuantityKind::max_wall_shear ||
        kind == QuantityKind::max_von_mises)
      stress_.emplace(domain, shape_, unknowns, materials, model, near, patches.halo().get());
  }

  bool is_maximum() const {
    return kind == QuantityKind::max_wall_shear || kind == QuantityKind::max_von_mises ||
           kind == QuantityKind::max_displacement;
  }

  bool is_mean() const {
    return kind == QuantityKind::mean_pressure || kind == QuantityKind::mean_wall_shear;
  }

  // `x` has the states with their halo.
  Tally tally(const Lanes *x, const Lanes *coefficients) const {
    Tally sums;
    if (is_maximum() && stress_) {
      for (const Lanes &value : stress_->averages(x, coefficients))
        sums.raise(value);
      return sums;
    }
    for (const Part &part : parts_)
      if (kind == QuantityKind::max_displacement)
        raise_to_displacements(part, x, sums);
      else if (kind == QuantityKind::volume)
        add_volume(part, x, coefficients, sums);
      else
        add_surface_integral(part, x, coefficients, sums);
    return sums;
  }

  QuantityKind kind;
  std::vector<const Patch *> force_integrals;

private:
  struct Part {
    int among_near;
    const FineMesh::Cell *cell;
    std::vector<int> slots;
    std::optional<SurfaceRule> surface;
    std::vector<PointGeometry> points;
  };

  void raise_to_displacements(const Part &part, const Lanes *x, Tally &sums) const {
    for (const int slot : part.slots) {
      Lanes square = 0.;
      for (int k = element_.dim(); k < 2 * element_.dim(); ++k)
        square += x[slot + k] * x[slot + k];
      sums.raise(sqrt(square));
    }
  }

  // The way of each node from its place as drawn: by the shape, and by u if that `counts`.
  std::vector<Vec<3, Lanes>> ways(const Part &part, const Lanes *x, const Lanes *coefficients,
                                  bool counts) const {
    const int dim = element_.dim();
    std::vector<Vec<3, Lanes>> ways(part.slots.size());
    for (std::size_t i = 0; i < ways.size(); ++i)
      for (int k = 0; k < dim; ++k)
        ways[i][k] = shape_.shift(part.cell->nodes[i], k, coefficients) +
                     (counts ? 1. : 0.) * x[part.slots[i] + dim + k];
    return ways;
  }

  // The integral of det F.
  void add_volume(const Part &part, const Lanes *x, const Lanes *coefficients, Tally &sums) const {
    const std::vector<Vec<3, Lanes>> moved = ways(part, x, coefficients, true);
    const int dim = element_.dim();
    const int n = element_.n_points();
    for (int q = 0; q < n; ++q) {
      Mat<3, Lanes> deformation = shifted(Mat<3, Lanes>::zero(), 1.);
      for (int node = 0; node < element_.n_nodes(); ++node) {
        Point gradient = Point::Zero();
        for (int k = 0; k < dim; ++k)
          gradient += element_.cell_rule().shapes.jets((1 + k) * n + q, node) *
                      part.points[q].inverse_jacobian.row(k);
        for (int i = 0; i < dim; ++i)
          for (int j = 0; j < dim; ++j)
            deformation[i][j] += gradient[j] * moved[node][i];
      }
      sums.integral += part.points[q].weight * determinant(deformation);
    }
  }

  void add_surface_integral(const Part &part, const Lanes *x, const Lanes *coefficients,
                            Tally &sums) const {
    const int dim = element_.dim();
    std::vector<Lanes> nodal(element_.n_nodes(), 0.);
    if (kind == QuantityKind::mean_wall_shear)
      stress_->evaluate_part(part.among_near, x, coefficients, nodal.data());
    for (int j = 0; j < pressure_at_nodes_.cols() && kind == QuantityKind::mean_pressure; ++j)
      for (int i = 0; i < element_.n_nodes(); ++i)
        nodal[i] +=
            pressure_at_nodes_(i, j) * x[part.slots[element_.pressure_nodes()[j]] + 2 * dim];
    const SurfaceRule &rule = *part.surface;
    const std::vector<Vec<3, Lanes>> moved = ways(part, x, coefficients, moves_);
    for (int q = 0; q < rule.n_points(); ++q) {
      const Vec<3, Lanes> area =
          rule.area_vector<Lanes>(q, [&](int i, int k) { return moved[i][k]; });
      if (kind == QuantityKind::flux) {
        sums.integral +=
            dot(area, rule.vector_at<Lanes>(q, [&](int i, int k) { return x[part.slots[i] + k]; }));
        continue;
      }
      const Lanes size = sqrt(dot(area, area));
      sums.integral += size * rule.value_at<Lanes>(q, [&](int i) { return nodal[i]; });
      sums.area += size;
    }
  }

  const Element &element_;
  const ShapeModes &shape_;
  Matrix pressure_at_nodes_;
  bool moves_;
  std::vector<Part> parts_;
  std::optional<NodalStress> stress_;
  std::vector<Patch> force_patches_;
};

Quantities::Quantities(const RefinedDomain &domain, const Patches &patches,
                       const Materials &materials, const FsiSettings &settings)
    : patches_(patches) {
  for (const QuantityName &name : parse_quantities(settings.output.quantities)) {
    quantities_.push_back(
        std::make_unique<Quantity>(name, domain, patches, materials, settings.model.domain));
    for (const std::string &column : name.columns(domain.element.dim()))
      names_.push_back(column);
  }
}

Quantities::~Quantities() = default;

Matrix Quantities::evaluate(const MatrixView &states, const OldStates &old,
                            const Matrix &coefficients) const {
  Matrix values(names_.size(), states.cols());
  if (names_.empty())
    return values;
  Matrix storage;
  const MatrixView x = patches_.halo()->extend(states, storage);
  const int count = static_cast<int>(quantities_.size());
  Matrix sums = Matrix::Zero(2L * count, x.cols());
  Matrix greatest = Matrix::Zero(count, x.cols());
  parallel_for_without_blas(n_lane_groups(x), [&](int pack) {
    thread_local std::vector<Lanes> packed;
    packed.resize(x.rows());
    std::vector<Lanes> c(coefficients.rows());
    pack_lanes(x, pack, 0, static_cast<int>(x.rows()), packed.data());
    pack_lanes(coefficients, pack, 0, static_cast<int>(c.size()), c.data());
    for (int i = 0; i < count; ++i) {
      const Tally tally = quantities_[i]->tally(packed.data(), c.data());
      unpack_lanes(tally.integral, pack, 2 * i, sums);
      unpack_lanes(tally.area, pack, 2 * i + 1, sums);
      unpack_lanes(tally.greatest, pack, i, greatest);
    }
  });
  const Communicator &communicator = patches_.unknowns.partition().communicator();
  communicator.sum_entries(sums);
  communicator.max_entries(greatest);

  for (int i = 0, row = 0; i < count; ++i) {
    const Quantity &quantity = *quantities_[i];
    const int n_rows = quantity.kind == QuantityKind::force ? patches_.element.dim() : 1;
    if (quantity.kind == QuantityKind::force)
      values.middleRows(row, n_rows) =
          integrate_force(patches_, quantity.force_integrals, states, old, coefficients);
    else if (quantity.is_mean())
      values.row(row) = sums.row(2L * i).cwiseQuotient(sums.row(2L * i + 1));
    else
      values.row(row) = quantity.is_maximum() ? greatest.row(i) : sums.row(2L * i);
    row += n_rows;
  }
  return values;
}

} // namespace lrfsi
