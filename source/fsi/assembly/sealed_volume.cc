#include "fsi/assembly/sealed_volume.h"

#include <algorithm>

namespace lrfsi {

SealedVolume::SealedVolume(const Unknowns::VolumeRow &row, const RefinedDomain &domain,
                           const ShapeModes &shape, const Unknowns &unknowns, const Halo &halo,
                           DomainModel model)
    : shape_(shape),
      row_(row.row),
      coefficient_(row.coefficient),
      dim_(domain.element.dim()),
      width_(row.width),
      moves_(model == DomainModel::ale) {
  const Element &element = domain.element;
  for (const FaceOfCell &side : row.interface) {
    Face face{{domain.mesh, element, side}, {}};
    for (int i = 0; i < element.n_nodes(); ++i)
      if (element.is_on_face(i, side.number)) {
        const int node = domain.mesh.cells[side.cell].nodes[i];
        const int column = unknowns.start(node) + dim_;
        const auto entry = std::lower_bound(row.columns.begin(), row.columns.end(), column);
        face.nodes[i] = {node, halo.local_index(column),
                         static_cast<int>(entry - row.columns.begin())};
      }
    faces_.push_back(std::move(face));
  }
}

Vec<3, double> SealedVolume::area_vector(const Face &face, int q, const double *x,
                                         const double *coefficients, double s) const {
  return face.rule.area_vector<double>(q, [&](int i, int k) {
    const FaceNode &own = face.nodes.at(i);
    return shape_.shift(own.node, k, coefficients) + (moves_ ? s * x[own.slot + k] : 0);
  });
}

// n da is at most quadratic in s, so Simpson's rule is exact.
double SealedVolume::residual(const double *x, const double *coefficients) const {
  double sum = 0;
  for (const Face &face : faces_)
    for (int q = 0; q < face.rule.n_points(); ++q)
      sum += dot(face.rule.vector_at<double>(
                     q, [&](int i, int k) { return x[face.nodes.at(i).slot + k]; }),
                 area_vector(face, q, x, coefficients, 0) +
                     4 * area_vector(face, q, x, coefficients, 0.5) +
                     area_vector(face, q, x, coefficients, 1));
  return coefficients[coefficient_] * sum / (6 * width_);
}

void SealedVolume::add_derivative(const double *x, const double *coefficients,
                                  double *entries) const {
  const double factor = coefficients[coefficient_];
  for (const Face &face : faces_)
    for (int q = 0; q < face.rule.n_points(); ++q) {
      const Vec<3, double> area = area_vector(face, q, x, coefficients, 1);
      for (const auto &node : face.nodes) {
        const auto shape =
            face.rule.value_at<double>(q, [&](int i) { return i == node.first ? 1. : 0.; });
        for (int k = 0; k < dim_; ++k)
          entries[node.second.entry + k] += factor * shape * area[k] / width_;
      }
    }
}

} // namespace lrfsi
