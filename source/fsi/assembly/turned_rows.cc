#include "fsi/assembly/turned_rows.h"

#include "base/all_threads.h"
#include "base/assertion.h"
#include "fsi/data/materials.h"

#include <algorithm>

namespace lrfsi {

TurnedRows::TurnedRows(const RefinedDomain &domain, const Unknowns &unknowns, const Halo &halo,
                       const TurningSlipWalls &walls)
    : walls_(walls), dim_(domain.element.dim()) {
  const FineMesh &mesh = domain.mesh;
  std::map<int, int> cell_at; // of the solid, if the node has one
  for (int cell = 0; cell < mesh.n_cells() && !unknowns.turned_vectors().empty(); ++cell)
    for (const int node : mesh.cells[cell].nodes)
      if (walls.has(node) &&
          (medium_of(mesh.cells[cell]) == Medium::solid) == unknowns.conditions()[node].in_solid)
        cell_at[node] = cell;
  for (const auto &[node, component] : unknowns.turned_vectors()) {
    const FineMesh::Cell &cell = mesh.cells[cell_at.at(node)];
    const bool is_solid = medium_of(cell) == Medium::solid;
    const int own_term = is_solid ? term::shear : component == 0 ? term::viscous : term::unit;
    const int row = unknowns.start(node) + component;
    rows_.push_back({node, row - unknowns.partition().first(), halo.local_index(row), is_solid,
                     Materials::first_coefficient(domain.material(cell_at.at(node))) + own_term,
                     dim_ == 2 ? 1 : (mesh.centre(cell) - mesh.nodes[cell.nodes[0]]).norm()});
  }
}

void TurnedRows::turn_residuals(const MatrixView &x, const Matrix &coefficients, Media media,
                                Matrix &residuals) const {
  parallel_for_without_blas(rows_.empty() ? 0 : static_cast<int>(x.cols()), [&](int j) {
    const double *c = coefficients.col(j).data();
    for (const Rows &rows : rows_) {
      auto r = residuals.col(j).segment(rows.first, dim_);
      Point change = Point::Zero();
      change.head(dim_) = rows.stiffness(c, media) * x.col(j).segment(rows.slot, dim_) - r;
      r += walls_.normal_part(rows.node, c).lazyProduct(change).head(dim_);
    }
  });
}

// The rows of a node all have the same columns.
void TurnedRows::turn_jacobian(const Vector &coefficients, Media media, int first, int end,
                               const SparseMatrix::Rows<double> &a) const {
  for (const Rows &rows : rows_) {
    if (rows.first < first || rows.first >= end)
      continue;
    const int *starts = a.starts + (rows.first - first);
    const int length = starts[1] - starts[0];
    LRFSI_ASSERT(starts[dim_] - starts[0] == dim_ * length);
    auto transposed = Matrix::Map(a.values + starts[0], length, dim_);
    const int *columns = a.columns + starts[0];
    Matrix change = -transposed;
    change.middleRows(std::find(columns, columns + length, rows.slot) - columns, dim_)
        .diagonal()
        .array() += rows.stiffness(coefficients.data(), media);
    transposed += change.lazyProduct(
        walls_.normal_part(rows.node, coefficients.data()).topLeftCorner(dim_, dim_));
  }
}

} // namespace lrfsi
