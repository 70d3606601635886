#include "fsi/outputs/stresses.h"

#include "base/all_threads.h"
#include "fsi/physics/materials/all.h"

#include <Eigen/LU>

#include <algorithm>

namespace lrfsi {
namespace {

constexpr int most_nodes = 27;

// In 2D its third row and column are zero, which is plane strain.
using LaneTensor = Mat<3, Lanes>;

// On the reference cell, at Gauss point q. `field` takes a node of the cell and a component.
template <int dim, class Field>
Mat<dim, Lanes> slopes_at(const Element &element, int q, const Field &field) {
  const Matrix &jets = element.gradient_rule().shapes.jets;
  const Eigen::Index n = element.points_to_nodes().cols();
  Mat<dim, Lanes> slopes = Mat<dim, Lanes>::zero();
  for (int node = 0; node < element.n_nodes(); ++node)
    for (int i = 0; i < dim; ++i)
      for (int k = 0; k < dim; ++k)
        slopes[i][k] += jets((1 + k) * n + q, node) * field(node, i);
  return slopes;
}

// The geometry of a cell at its Gauss points, on the shapes of eight samples.
template <int dim>
struct GaussGeometry {
  Mat<dim, Lanes> inverse_jacobians[most_nodes];
  Vec<dim, Lanes> normals[most_nodes];

  // As in assembly/reshaped_sites.h.
  void reshape(const Element &element, const ShapeModes &shape, const FineMesh::Cell &cell,
               const Lanes *coefficients) {
    Lanes shifts[most_nodes][dim];
    for (int node = 0; node < element.n_nodes(); ++node)
      for (int k = 0; k < dim; ++k)
        shifts[node][k] = shape.shift(cell.nodes[node], k, coefficients);
    for (int q = 0; q < element.points_to_nodes().cols(); ++q) {
      const Mat<dim, Lanes> deformation =
          shifted(slopes_at<dim>(element, q, [&](int node, int k) { return shifts[node][k]; }) *
                      inverse_jacobians[q],
                  1.);
      const Mat<dim, Lanes> cofactor = cofactors(deformation);
      inverse_jacobians[q] =
          Lanes(1.) / determinant(deformation) * times_transposed(inverse_jacobians[q], cofactor);
      normals[q] = cofactor * normals[q];
    }
  }

  Vec<3, Lanes> normal_at_node(const Element &element, int node) const {
    Vec<3, Lanes> sum = Vec<3, Lanes>::zero();
    for (int q = 0; q < element.points_to_nodes().cols(); ++q)
      for (int k = 0; k < dim; ++k)
        sum[k] += element.points_to_nodes()(node, q) * normals[q][k];
    return sum;
  }
};

template <int dim>
void extrapolate_gradients(const Element &element, const std::vector<int> &slots,
                           const GaussGeometry<dim> &geometry, const Lanes *field,
                           LaneTensor *at_nodes) {
  const int n = static_cast<int>(element.points_to_nodes().cols());
  Mat<dim, Lanes> at_points[most_nodes];
  for (int q = 0; q < n; ++q)
    at_points[q] =
        slopes_at<dim>(element, q, [&](int node, int i) { return field[slots[node] + i]; }) *
        geometry.inverse_jacobians[q];
  for (int node = 0; node < element.n_nodes(); ++node) {
    at_nodes[node] = LaneTensor::zero();
    for (int i = 0; i < dim; ++i)
      for (int q = 0; q < n; ++q)
        for (int j = 0; j < dim; ++j)
          at_nodes[node][i][j] += element.points_to_nodes()(node, q) * at_points[q][i][j];
  }
}

// Cauchy's stress is P F^T / J. A law for small deformations does not tell the two apart.
template <class Material>
LaneTensor cauchy_stress(const LaneTensor &grad_u, const Lanes *c) {
  const LaneTensor piola = Material::stress(grad_u, grad_u, c[term::shear], c[term::lame]);
  if constexpr (!Material::large_deformations)
    return piola;
  const LaneTensor deformation = shifted(grad_u, 1.);
  return Lanes(1.) / determinant(deformation) * times_transposed(piola, deformation);
}

// sqrt(3/2 s : s), where s is the stress without its mean pressure.
Lanes von_mises(const LaneTensor &stress) {
  const LaneTensor s = shifted(stress, -1. / 3 * trace(stress));
  return sqrt(1.5 * (dot(s[0], s[0]) + dot(s[1], s[1]) + dot(s[2], s[2])));
}

// |t - (t . n) n|, with the viscous traction t = rho nu (L + L^T) n and L = grad v F^-1.
Lanes wall_shear(const LaneTensor &grad_v, const LaneTensor &grad_u, const Vec<3, Lanes> &normal,
                 const Lanes &viscosity) {
  const LaneTensor cofactor = cofactors(shifted(grad_u, 1.));
  const LaneTensor rate =
      Lanes(1.) / determinant(shifted(grad_u, 1.)) * times_transposed(grad_v, cofactor);
  const Vec<3, Lanes> area = cofactor * normal;
  const Vec<3, Lanes> n = Lanes(1.) / sqrt(dot(area, area)) * area;
  const Vec<3, Lanes> traction = viscosity * ((rate + transposed(rate)) * n);
  const Vec<3, Lanes> shear = traction - dot(traction, n) * n;
  return sqrt(dot(shear, shear));
}

double volume_scale(const Eigen::Matrix3d &inverse_jacobian, int dim) {
  return dim == 2 ? inverse_jacobian.topLeftCorner<2, 2>().determinant()
                  : inverse_jacobian.determinant();
}

// By Nanson's formula. Unlike the unit normal, this is a polynomial, and can be extrapolated.
Point normal_times_area(const Element &element, int face, const Eigen::Matrix3d &inverse_jacobian) {
  return inverse_jacobian.transpose().lazyProduct(element.reference().face_normal(face)) /
         volume_scale(inverse_jacobian, element.dim());
}

} // namespace

std::vector<int> slots_of(const FineMesh::Cell &cell, const Unknowns &unknowns, const Halo *halo) {
  std::vector<int> slots;
  slots.reserve(cell.nodes.size());
  for (const int node : cell.nodes)
    slots.push_back(halo == nullptr ? unknowns.start(node)
                                    : halo->local_index(unknowns.start(node)));
  return slots;
}

NodalStress::NodalStress(const RefinedDomain &domain, const ShapeModes &shape,
                         const Unknowns &unknowns, const Materials &materials, DomainModel model,
                         const std::vector<FaceOfCell> &parts, const Halo *halo)
    : element_(domain.element), shape_(shape), moves_(model == DomainModel::ale) {
  const std::vector<std::string> laws = material_names();
  std::map<std::pair<int, int>, int> averages; // by node and material
  for (const FaceOfCell &place : parts) {
    const FineMesh::Cell &cell = domain.mesh.cells[place.cell];
    const int material = domain.material(place.cell);
    const auto law = std::find(laws.begin(), laws.end(), materials.solid_law(material));
    Part part{place, Materials::first_coefficient(material),  static_cast<int>(law - laws.begin()),
              &cell, slots_of(cell, unknowns, halo),          {},
              {},    std::vector<int>(element_.n_nodes(), -1)};
    for (const PointGeometry &point : domain.mesh.geometry(place.cell, element_.gradient_rule())) {
      part.inverse_jacobians.push_back(point.inverse_jacobian);
      part.normals.push_back(
          place.number == whole_cell
              ? Point::Zero()
              : normal_times_area(element_, place.number, point.inverse_jacobian));
    }
    for (int i = 0; i < element_.n_nodes(); ++i)
      if ((place.number == whole_cell || element_.is_on_face(i, place.number)) &&
          (halo == nullptr || unknowns.owns_node(cell.nodes[i]))) {
        part.averages[i] =
            averages.emplace(std::pair(cell.nodes[i], material), averages.size()).first->second;
        counts_.resize(averages.size());
        ++counts_[part.averages[i]];
      }
    parts_.push_back(std::move(part));
  }
}

template <int dim>
void NodalStress::evaluate_part(const Part &part, const Lanes *x, const Lanes *coefficients,
                                Lanes *values) const {
  GaussGeometry<dim> geometry;
  for (std::size_t q = 0; q < part.normals.size(); ++q) {
    geometry.inverse_jacobians[q] =
        Mat<dim, Lanes>::from([&](int k, int j) { return part.inverse_jacobians[q](k, j); });
    geometry.normals[q] = Vec<dim, Lanes>::from([&](int k) { return part.normals[q][k]; });
  }
  if (shape_.size() > 0)
    geometry.reshape(element_, shape_, *part.cell, coefficients);
  const Lanes *c = coefficients + part.first_coefficient;
  const int n = element_.n_nodes();
  const bool is_solid = part.place.number == whole_cell;
  LaneTensor grad_u[most_nodes];
  if (is_solid || moves_)
    extrapolate_gradients<dim>(element_, part.slots, geometry, x + dim, grad_u);
  else
    std::fill_n(grad_u, n, LaneTensor::zero());
  if (is_solid) {
    int law = 0;
    for_each_material([&](auto material) {
      if (law++ != part.law)
        return;
      for (int i = 0; i < n; ++i)
        values[i] = von_mises(cauchy_stress<decltype(material)>(grad_u[i], c));
    });
    return;
  }
  LaneTensor grad_v[most_nodes];
  extrapolate_gradients<dim>(element_, part.slots, geometry, x, grad_v);
  std::fill_n(values, n, 0.);
  for (int i = 0; i < n; ++i)
    if (element_.is_on_face(i, part.place.number))
      values[i] =
          wall_shear(grad_v[i], grad_u[i], geometry.normal_at_node(element_, i), c[term::viscous]);
}

void NodalStress::evaluate_part(int part, const Lanes *x, const Lanes *coefficients,
                                Lanes *values) const {
  const Part &own = parts_[part];
  if (element_.dim() == 2)
    run_vectorized([&] { evaluate_part<2>(own, x, coefficients, values); });
  else
    run_vectorized([&] { evaluate_part<3>(own, x, coefficients, values); });
}

std::vector<Lanes> NodalStress::averages(const Lanes *x, const Lanes *coefficients) const {
  std::vector<Lanes> sums(counts_.size(), 0.);
  constexpr int parts_at_once = 256;
  const int n_nodes = element_.n_nodes();
  const int n_parts = static_cast<int>(parts_.size());
  std::vector<Lanes> values(1L * std::min(parts_at_once, n_parts) * n_nodes);
  for (int first = 0; first < n_parts; first += parts_at_once) {
    const int count = std::min(parts_at_once, n_parts - first);
    parallel_for_without_blas(count, [&](int k) {
      evaluate_part(first + k, x, coefficients, &values[1L * k * n_nodes]);
    });
    for (int k = 0; k < count; ++k)
      for (int i = 0; i < n_nodes; ++i)
        if (const int average = average_of(first + k, i); average >= 0)
          sums[average] += 1 / counts_[average] * values[k * n_nodes + i];
  }
  return sums;
}

} // namespace lrfsi
