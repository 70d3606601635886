#include "fe/cube_mesh.h"

#include "fe/bisection.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

namespace lrfsi {
namespace {

template <int dim>
Point from_dealii(const dealii::Tensor<1, dim> &point) {
  return {point[0], point[1], dim == 3 ? point[dim - 1] : 0};
}

template <int dim>
dealii::Point<dim> to_dealii(const Point &point) {
  dealii::Point<dim> result;
  for (int k = 0; k < dim; ++k)
    result[k] = point[k];
  return result;
}

template <int dim>
class DealiiMesh final : public FineMesh {
public:
  DealiiMesh(const CoarseMesh &coarse, const Numbers &numbers, int refinements,
             const Element &element)
      : FineMesh(element.reference()), fe_(element.degree()), mapping_(element.degree()) {
    create_coarse_cells(coarse, numbers);
    triangulation_.refine_global(refinements);
    dof_handler_.reinit(triangulation_);
    dof_handler_.distribute_dofs(fe_);
    mapping_.initialize(triangulation_,
                        [&](const typename dealii::Triangulation<dim>::cell_iterator &cell) {
                          std::vector<dealii::Point<dim>> points;
                          for (const dealii::Point<dim> &reference : fe_.get_unit_support_points())
                            points.push_back(to_dealii<dim>(position(coarse, cell, reference)));
                          return points;
                        });
    number_cells_and_nodes(coarse);
  }

  std::optional<Point> locate(int cell, const Point &point) const override {
    if (!may_contain(cell, point))
      return std::nullopt;
    try {
      // The slack admits a point on a curved boundary, which the cells only approximate.
      const dealii::Point<dim> reference =
          mapping_.transform_real_to_unit_cell(handles_[cell], to_dealii<dim>(point));
      if (dealii::GeometryInfo<dim>::is_inside_unit_cell(reference, 1e-2))
        return from_dealii<dim>(reference);
    } catch (const typename dealii::Mapping<dim>::ExcTransformationFailed &) {
      return std::nullopt;
    }
    return std::nullopt;
  }

  // Corner i of child j lies midway between the parent's corners i and j.
  std::vector<Origin> origins_of_corners() const override {
    std::vector<int> node_at(triangulation_.n_vertices());
    const int step = static_cast<int>(fe_.degree);
    for (int cell = 0; cell < n_cells(); ++cell)
      for (int i = 0; i < reference.n_corners(); ++i)
        node_at[handles_[cell]->vertex_index(i)] =
            cells[cell].nodes[step * (i % 2 + (step + 1) * (i / 2 % 2 + (step + 1) * (i / 4)))];
    std::vector<Origin> origins(n_nodes());
    for (const auto &parent : triangulation_.cell_iterators())
      for (unsigned int j = 0; j < parent->n_children(); ++j)
        for (unsigned int i = 0; i < j; ++i) {
          Origin &origin = origins[node_at[parent->child(j)->vertex_index(i)]];
          origin = {parent->level() + 1, {}};
          for (const unsigned int corner : parent->vertex_indices())
            if (((corner ^ i) & (corner ^ j)) == 0)
              origin.parents.push_back(node_at[parent->vertex_index(corner)]);
        }
    return origins;
  }

private:
  using CellHandle = typename dealii::Triangulation<dim>::cell_iterator;

  template <class FaceHandle>
  CoarseMesh::Face as_coarse_face(const FaceHandle &face) const {
    std::vector<int> on_face;
    for (const unsigned int corner : face->vertex_indices())
      on_face.push_back(coarse_vertex_[face->vertex_index(corner)]);
    return make_face(on_face);
  }

  static unsigned int child_number(const CellHandle &cell) {
    unsigned int child = 0;
    while (cell->parent()->child(child) != cell)
      ++child;
    return child;
  }

  static int coarse_cell_of(CellHandle cell) {
    while (cell->level() > 0)
      cell = cell->parent();
    return cell->index();
  }

  // The children of a cell are in lexicographic order, and have their faces in its order.
  std::optional<CoarseMesh::Face> coarse_face(int cell, int face_number) const override {
    CellHandle handle(handles_[cell]);
    for (; handle->level() > 0; handle = handle->parent())
      if (static_cast<int>(child_number(handle) >> (face_number / 2)) % 2 != face_number % 2)
        return std::nullopt;
    return as_coarse_face(handle->face(face_number));
  }

  void create_coarse_cells(const CoarseMesh &mesh, const Numbers &numbers) {
    std::vector<dealii::Point<dim>> vertices;
    std::vector<int> new_index(mesh.vertices.size(), -1); // deal.II allows no unused vertices
    std::vector<dealii::CellData<dim>> coarse_cells(mesh.cells.size());
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      for (int corner = 0; corner < mesh.vertices_per_cell(); ++corner) {
        const int vertex = mesh.cells[cell][corner];
        if (new_index[vertex] < 0) {
          new_index[vertex] = static_cast<int>(vertices.size());
          vertices.push_back(to_dealii<dim>(mesh.vertices[vertex]));
          coarse_vertex_.push_back(vertex);
        }
        coarse_cells[cell].vertices[corner] = new_index[vertex];
      }
    dealii::GridTools::consistently_order_cells(coarse_cells);
    triangulation_.create_triangulation(vertices, coarse_cells, dealii::SubCellData());

    for (const auto &cell : triangulation_.active_cell_iterators()) {
      cell->set_material_id(numbers.region(cell->index()));
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          face->set_boundary_id(numbers.boundary(as_coarse_face(face)));
    }
  }

  // Every point comes from the map of its coarse cell, so refinement follows a curved geometry.
  Point position(const CoarseMesh &mesh, CellHandle cell, dealii::Point<dim> point) const {
    for (; cell->level() > 0; cell = cell->parent())
      point = dealii::GeometryInfo<dim>::child_to_cell_coordinates(point, child_number(cell));
    // deal.II may have turned the cell, to give its neighbours' edges one direction.
    const CoarseMesh::Cell &corners = mesh.cells[cell->index()];
    Point original = Point::Zero();
    for (int corner = 0; corner < mesh.vertices_per_cell(); ++corner) {
      const auto *place =
          std::find(corners.begin(), corners.end(), coarse_vertex_[cell->vertex_index(corner)]);
      original += corner_weight(corner, from_dealii<dim>(point)) *
                  unit_corner(static_cast<int>(place - corners.begin()));
    }
    return mesh.position(cell->index(), original);
  }

  void number_cells_and_nodes(const CoarseMesh &coarse) {
    std::vector<std::pair<Point, Handle>> ordered;
    for (const Handle &cell : dof_handler_.active_cell_iterators())
      ordered.emplace_back(from_dealii<dim>(cell->center()), cell);
    order_by_bisection(ordered.begin(), ordered.end());

    const std::vector<unsigned int> lexicographic =
        dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(fe_.degree);
    std::vector<int> node_of_dof(dof_handler_.n_dofs(), -1);
    std::vector<dealii::types::global_dof_index> dofs(fe_.n_dofs_per_cell());
    for (const auto &[centre, handle] : ordered) {
      Cell cell{static_cast<int>(handle->material_id()), {}, coarse_cell_of(handle)};
      handle->get_dof_indices(dofs);
      for (const unsigned int i : lexicographic) {
        if (node_of_dof[dofs[i]] < 0) {
          node_of_dof[dofs[i]] = n_nodes();
          nodes.push_back(position(coarse, handle, fe_.unit_support_point(i)));
        }
        cell.nodes.push_back(node_of_dof[dofs[i]]);
      }
      for (int face = 0; face < 2 * dim; ++face)
        if (handle->at_boundary(face))
          outer_faces.push_back(
              {n_cells(), face, static_cast<int>(handle->face(face)->boundary_id())});
      cells.push_back(std::move(cell));
      handles_.push_back(handle);
    }
  }

  using Handle = typename dealii::DoFHandler<dim>::active_cell_iterator;

  dealii::Triangulation<dim> triangulation_;
  dealii::FE_Q<dim> fe_;
  dealii::MappingQCache<dim> mapping_;
  dealii::DoFHandler<dim> dof_handler_;
  std::vector<int> coarse_vertex_; // for each vertex of level 0, its number in the CoarseMesh
  std::vector<Handle> handles_;
};

} // namespace

std::unique_ptr<const FineMesh> refine_cubes(const CoarseMesh &coarse,
                                             const FineMesh::Numbers &numbers, int refinements,
                                             const Element &element) {
  // deal.II has little to do here, and a second pool of threads would compete with ours.
  dealii::MultithreadInfo::set_thread_limit(1);
  if (element.dim() == 2)
    return std::make_unique<DealiiMesh<2>>(coarse, numbers, refinements, element);
  return std::make_unique<DealiiMesh<3>>(coarse, numbers, refinements, element);
}

} // namespace lrfsi
