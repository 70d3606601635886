#include "fsi/assembly/resistance_rows.h"

#include "fsi/physics/terms.h"

namespace lrfsi {

ResistanceRows::ResistanceRows(const RefinedDomain &domain, const Unknowns &unknowns,
                               const Resistance &resistance, int number)
    : row_(unknowns.resistance_row(number)),
      coefficient_(resistance.coefficient),
      is_owned_(unknowns.partition().owns(row_)) {
  const int dim = domain.element.dim();
  for (const auto &[node, normal] : domain.integrated_normals(resistance.faces)) {
    area_ += normal.norm() / static_cast<double>(resistance.faces.size());
    for (int k = 0; k < dim && is_owned_; ++k)
      if (!unknowns.is_always_zero(unknowns.start(node) + k))
        flux_weights_[unknowns.start(node) + k] = normal[k];
    for (int component = 0; component < 2 * dim && unknowns.owns_node(node); ++component)
      for (const Unknowns::EquationPart &part : unknowns.row(node, component).parts)
        if (part.equation < dim)
          load_weights_[unknowns.start(node) + component] += part.weight * normal[part.equation];
  }
}

std::vector<std::pair<int, int>> ResistanceRows::entries() const {
  std::vector<std::pair<int, int>> entries;
  for (const auto &[row, weight] : load_weights_)
    entries.emplace_back(row, row_);
  for (const auto &[column, weight] : flux_weights_)
    entries.emplace_back(row_, column);
  if (is_owned_)
    entries.emplace_back(row_, row_);
  return entries;
}

void ResistanceRows::set_residuals(const Halo &halo, const MatrixView &x, const MatrixView &old_x,
                                   double theta, const Matrix &coefficients,
                                   Matrix &residuals) const {
  if (!is_owned_)
    return;
  Eigen::RowVectorXd flux = Eigen::RowVectorXd::Zero(x.cols());
  for (const auto &[column, weight] : flux_weights_) {
    const int slot = halo.local_index(column);
    flux += theta * weight * x.row(slot);
    if (theta < 1)
      flux += (1 - theta) * weight * old_x.row(slot);
  }
  const auto c = coefficients.leftCols(x.cols());
  residuals.row(row_ - halo.rows().first()) =
      area_ * (c.row(term::unit).cwiseProduct(x.row(halo.local_index(row_))) -
               c.row(coefficient_).cwiseProduct(flux));
}

void ResistanceRows::add_derivatives(double theta, const Vector &coefficients,
                                     const std::function<void(int, int, double)> &add) const {
  for (const auto &[row, weight] : load_weights_)
    add(row, row_, coefficients[term::unit] * weight);
  for (const auto &[column, weight] : flux_weights_)
    add(row_, column, -area_ * theta * coefficients[coefficient_] * weight);
  if (is_owned_)
    add(row_, row_, area_ * coefficients[term::unit]);
}

} // namespace lrfsi
