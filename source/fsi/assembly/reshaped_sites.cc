#include "fsi/assembly/reshaped_sites.h"

#include "fsi/assembly/element_shapes.h"
#include "fsi/physics/weak_form.h"

namespace lrfsi {
namespace {

template <int dim, class Shapes, class PressureShapes>
class SiteKernel {
public:
  static void run(const Patches &patches, const Patch &patch, const Lanes *coefficients,
                  BasicSite<Lanes> *sites, Lanes &least) {
    run_vectorized([&] {
      Lanes shifts[dim][n_nodes];
      find_shifts(patches.shape, patch, coefficients, shifts);
      Lanes jets[dim][(dim + 1) * n_points];
      for (int k = 0; k < dim; ++k)
        Shapes::evaluate(*patch.rule, patch.rule->shapes, shifts[k], false, true, jets[k]);
      for (int q = 0; q < n_points; ++q) {
        const auto slopes =
            Mat<dim, Lanes>::from([&](int i, int k) { return jets[i][(1 + k) * n_points + q]; });
        least = min(least, move_site(patch.sites[q], slopes, patch.rule->face >= 0, sites[q]));
      }
      if (patches.hydrostatics().has_gravity() && patch.is_in(Media::fluid))
        move_heads(patches, patch, shifts, coefficients[patches.shape.head_coefficient()], sites);
    });
  }

private:
  static constexpr int n_nodes = Shapes::n_functions;
  static constexpr int n_points = Shapes::n_points;

  static void find_shifts(const ShapeModes &shape, const Patch &patch, const Lanes *coefficients,
                          Lanes (&shifts)[dim][n_nodes]) {
    const Lanes *weights = coefficients + shape.first_coefficient();
    for (int i = 0; i < n_nodes; ++i) {
      const double *modes = shape.at(patch.cell->nodes[i]).data();
      Lanes sums[dim]{};
      for (int mode = 0; mode < shape.size(); ++mode)
        for (int k = 0; k < dim; ++k)
          sums[k] += modes[3 * mode + k] * weights[mode];
      for (int k = 0; k < dim; ++k)
        shifts[k][i] = sums[k];
    }
  }

  // `slopes` are those of w on the reference cell. Returns det F.
  static Lanes move_site(const Site &drawn, const Mat<dim, Lanes> &slopes, bool is_on_face,
                         BasicSite<Lanes> &site) {
    const auto inverse =
        Mat<dim, Lanes>::from([&](int k, int j) { return drawn.inverse_jacobian[k][j]; });
    const Mat<dim, Lanes> deformation = shifted(slopes * inverse, 1.);
    const Mat<dim, Lanes> cofactor = cofactors(deformation);
    const Lanes volume_ratio = dot(deformation[0], cofactor[0]);
    // A tangled shape is refused for its volume ratio, and should only stay finite.
    const Lanes divisor = -min(-volume_ratio, -1e-12);
    const Mat<dim, Lanes> moved = Lanes(1.) / divisor * times_transposed(inverse, cofactor);
    for (int k = 0; k < dim; ++k) {
      for (int j = 0; j < dim; ++j)
        site.inverse_jacobian[k][j] = moved[k][j];
      site.load[k] = drawn.load[k];
    }
    site.weight = drawn.weight * volume_ratio;
    site.mesh_stiffness = drawn.mesh_stiffness;
    site.missed_head = site.head = 0.;
    if (is_on_face) {
      const Vec<dim, Lanes> area = cofactor * as_vec<dim, Lanes>(drawn.normal);
      const Lanes area_ratio = sqrt(dot(area, area) + 1e-300); // N is zero at a point off the face
      site.weight = drawn.weight * area_ratio;
      for (int k = 0; k < dim; ++k)
        site.normal[k] = area[k] / area_ratio;
    }
    return volume_ratio;
  }

  // The head changes by g . w, less the change at the top of the fluid; see hydrostatics.h.
  static void move_heads(const Patches &patches, const Patch &patch,
                         const Lanes (&shifts)[dim][n_nodes], const Lanes &change_of_top,
                         BasicSite<Lanes> *sites) {
    Lanes nodal[n_nodes]{};
    for (int k = 0; k < dim; ++k)
      for (int i = 0; i < n_nodes; ++i)
        nodal[i] += patches.hydrostatics().gravity()[k] * shifts[k][i];
    Lanes at_pressure_nodes[PressureShapes::n_functions];
    for (int i = 0; i < PressureShapes::n_functions; ++i)
      at_pressure_nodes[i] = nodal[patches.element.pressure_nodes()[i]];
    Lanes changes[(dim + 1) * n_points];
    Lanes followed[(dim + 1) * n_points];
    Shapes::evaluate(*patch.rule, patch.rule->shapes, nodal, true, false, changes);
    PressureShapes::evaluate(*patch.rule, patch.rule->pressure_shapes, at_pressure_nodes, true,
                             false, followed);
    const double has_head = patch.has_head ? 1 : 0;
    for (int q = 0; q < n_points; ++q) {
      sites[q].head = patch.sites[q].head + has_head * (changes[q] - change_of_top);
      sites[q].missed_head = patch.sites[q].missed_head + changes[q] - followed[q];
    }
  }
};

// alpha sum_k (d_k p', d_k xi'), where p' is p for q1, and p less its linear interpolant for q2.
template <int dim, class Shapes, class PressureShapes>
class StabilizationKernel {
public:
  static void run(const Element &element, const Patch &patch, const BasicSite<Lanes> *sites,
                  const Lanes *coefficients, const Lanes *pressures, Lanes *sums) {
    if constexpr (std::is_same_v<Shapes, PressureShapes>)
      run_vectorized([&] {
        const Rule &rule = element.cell_rule();
        const Lanes factor = element.stabilization_constant() *
                             coefficients[patch.first_coefficient + term::stabilization];
        Lanes values[n_nodes];
        std::copy_n(pressures, n_nodes, values);
        for (const auto &[node, corner, share] : element.unstabilized_part())
          values[node] -= share * pressures[corner];
        Lanes jets[(dim + 1) * n_nodes];
        Shapes::evaluate(rule, rule.shapes, values, false, true, jets);
        for (int q = 0; q < n_nodes; ++q) {
          const Lanes weight = factor * sites[q].weight;
          for (int k = 1; k <= dim; ++k)
            jets[k * n_nodes + q] = weight * jets[k * n_nodes + q];
        }
        Shapes::integrate(rule, rule.shapes, jets, false, true, values);
        for (int i = 0; i < n_nodes; ++i)
          sums[patch.slots[i] + 2 * dim] += values[i];
        for (const auto &[node, corner, share] : element.unstabilized_part())
          sums[patch.slots[corner] + 2 * dim] -= share * values[node];
      });
  }

private:
  static constexpr int n_nodes = Shapes::n_functions;
};

} // namespace

void reshape_sites(const Patches &patches, const Patch &patch, const Lanes *coefficients,
                   BasicSite<Lanes> *sites, Lanes &least_ratio) {
  kernel_for<SiteKernel>(patches.element)(patches, patch, coefficients, sites, least_ratio);
}

void stabilize_reshaped(const Element &element, const Patch &patch, const BasicSite<Lanes> *sites,
                        const Lanes *coefficients, const Lanes *pressures, Lanes *sums) {
  kernel_for<StabilizationKernel>(element)(element, patch, sites, coefficients, pressures, sums);
}

Patch reshaped_patch(const Patches &patches, const Patch &patch, const Vector &coefficients) {
  const std::vector<Lanes> in_all_lanes(coefficients.begin(), coefficients.end());
  std::vector<BasicSite<Lanes>> sites(patch.sites.size());
  Lanes unused = HUGE_VAL;
  reshape_sites(patches, patch, in_all_lanes.data(), sites.data(), unused);
  Patch moved = patch;
  Vector weights(sites.size());
  for (int q = 0; q < weights.size(); ++q) {
    Site &site = moved.sites[q];
    for (int k = 0; k < 3; ++k) {
      for (int j = 0; j < 3; ++j)
        site.inverse_jacobian[k][j] = sites[q].inverse_jacobian[k][j][0];
      site.normal[k] = sites[q].normal[k][0];
    }
    weights[q] = site.weight = sites[q].weight[0];
    site.head = sites[q].head[0];
    site.missed_head = sites[q].missed_head[0];
  }
  if (patch.stabilization.matrix)
    moved.stabilization = {std::make_shared<const Matrix>(patches.element.stabilization(weights))};
  return moved;
}

} // namespace lrfsi
