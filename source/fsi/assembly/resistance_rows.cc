#include "fsi/assembly/resistance_rows.h"

#include "base/all_threads.h"
#include "fsi/physics/terms.h"

namespace lrfsi {

ResistanceRows::ResistanceRows(const RefinedDomain &domain, const ShapeModes &shape,
                               const Unknowns &unknowns, const Resistance &resistance, int number)
    : domain_(domain),
      shape_(shape),
      unknowns_(unknowns),
      resistance_(resistance),
      row_(unknowns.resistance_row(number)),
      is_owned_(unknowns.partition().owns(row_)),
      drawn_(find_weights({})) {
  for (const auto &[node, normal] : domain.integrated_normals(resistance.faces)) {
    area_ += normal.norm() / static_cast<double>(resistance.faces.size());
    is_reshaped_ = is_reshaped_ || shape.moves(node);
  }
}

ResistanceRows::Weights ResistanceRows::find_weights(const NodeShifts &shifts) const {
  const int dim = domain_.element.dim();
  Weights weights;
  for (const auto &[node, normal] : domain_.integrated_normals(resistance_.faces, shifts)) {
    const int start = unknowns_.start(node);
    for (int k = 0; k < dim && is_owned_; ++k)
      if (!unknowns_.is_always_zero(start + k))
        weights.of_flux[start + k] = normal[k];
    for (int component = 0; component < 2 * dim && unknowns_.owns_node(node); ++component)
      for (const Unknowns::EquationPart &part : unknowns_.row(node, component).parts)
        if (part.equation < dim)
          weights.of_load[start + component] += part.weight * normal[part.equation];
  }
  return weights;
}

const ResistanceRows::Weights &ResistanceRows::weights_for(const double *coefficients,
                                                           Weights &storage) const {
  if (!is_reshaped_)
    return drawn_;
  storage = find_weights(shape_.shifts(coefficients));
  return storage;
}

std::vector<std::pair<int, int>> ResistanceRows::entries() const {
  std::vector<std::pair<int, int>> entries;
  for (const auto &[row, weight] : drawn_.of_load)
    entries.emplace_back(row, row_);
  for (const auto &[column, weight] : drawn_.of_flux)
    entries.emplace_back(row_, column);
  if (is_owned_)
    entries.emplace_back(row_, row_);
  return entries;
}

void ResistanceRows::set_residuals(const Halo &halo, const MatrixView &x, const MatrixView &old_x,
                                   double theta, const Matrix &coefficients,
                                   Matrix &residuals) const {
  parallel_for_without_blas(is_owned_ ? static_cast<int>(x.cols()) : 0, [&](int j) {
    const double *c = coefficients.col(j).data();
    Weights storage;
    double flux = 0;
    for (const auto &[column, weight] : weights_for(c, storage).of_flux) {
      const int slot = halo.local_index(column);
      flux += theta * weight * x(slot, j);
      if (theta < 1)
        flux += (1 - theta) * weight * old_x(slot, j);
    }
    residuals(row_ - halo.rows().first(), j) =
        area_ * (c[term::unit] * x(halo.local_index(row_), j) - c[resistance_.coefficient] * flux);
  });
}

void ResistanceRows::add_derivatives(double theta, const Vector &coefficients,
                                     const std::function<void(int, int, double)> &add) const {
  Weights storage;
  const Weights &weights = weights_for(coefficients.data(), storage);
  for (const auto &[row, weight] : weights.of_load)
    add(row, row_, coefficients[term::unit] * weight);
  for (const auto &[column, weight] : weights.of_flux)
    add(row_, column, -area_ * theta * coefficients[resistance_.coefficient] * weight);
  if (is_owned_)
    add(row_, row_, area_ * coefficients[term::unit]);
}

} // namespace lrfsi
