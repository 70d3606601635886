#include "fsi/fields.h"

namespace lrfsi {

CellFields cell_fields(const FineMesh &mesh, const Element &element, const Unknowns &unknowns,
                       const Vector &whole_state) {
  const int dim = element.dim();
  const int n = element.n_nodes();
  const long n_points = 1L * n * mesh.n_cells();
  Matrix pressure_at_nodes(element.pressure_nodes().size(), n);
  for (int i = 0; i < n; ++i)
    pressure_at_nodes.col(i) = element.shape_values(element.node(i), element.pressure_degree());

  Matrix points(dim, n_points);
  Matrix velocity(dim, n_points);
  Matrix displacement(dim, n_points);
  Matrix pressure = Matrix::Zero(1, n_points);
  Matrix material(1, n_points);
  long first = 0;
  for (const FineMesh::Cell &cell : mesh.cells) {
    for (int i = 0; i < n; ++i) {
      points.col(first + i) = mesh.nodes[cell.nodes[i]].head(dim);
      velocity.col(first + i) = whole_state.segment(unknowns.start(cell.nodes[i]), dim);
      displacement.col(first + i) = whole_state.segment(unknowns.start(cell.nodes[i]) + dim, dim);
    }
    for (int i = 0; i < pressure_at_nodes.rows() && cell.medium == Medium::fluid; ++i)
      pressure.middleCols(first, n) +=
          whole_state[unknowns.start(cell.nodes[element.pressure_nodes()[i]]) + 2 * dim] *
          pressure_at_nodes.row(i);
    material.middleCols(first, n).setConstant(cell.medium == Medium::solid ? 1 : 0);
    first += n;
  }
  return {element.degree(),
          points,
          {{"velocity", velocity},
           {"displacement", displacement},
           {"pressure", pressure},
           {"material", material}}};
}

} // namespace lrfsi
