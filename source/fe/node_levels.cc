#include "fe/node_levels.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lrfsi {
namespace {

CompressedRows find_owned_neighbours(const FineMesh &mesh, const RowPartition &nodes) {
  CompressedRows cell_nodes;
  for (const FineMesh::Cell &cell : mesh.cells) {
    cell_nodes.columns.insert(cell_nodes.columns.end(), cell.nodes.begin(), cell.nodes.end());
    cell_nodes.end_row();
  }
  const CompressedRows cells_at = cell_nodes.transposed(mesh.n_nodes());
  CompressedRows neighbours;
  std::vector<int> seen_by(mesh.n_nodes(), -1);
  for (int node = nodes.first(); nodes.owns(node); ++node) {
    for (const int cell : cells_at.row(node))
      for (const int other : cell_nodes.row(cell))
        if (std::exchange(seen_by[other], node) != node)
          neighbours.columns.push_back(other);
    neighbours.end_row();
  }
  neighbours.columns.shrink_to_fit();
  return neighbours;
}

// A node that is no corner of its cell is one generation younger than all corners.
void add_inner_nodes(const FineMesh &mesh, const Element &element,
                     std::vector<FineMesh::Origin> &origins) {
  int generation = 1;
  for (const FineMesh::Origin &origin : origins)
    generation = std::max(generation, origin.generation + 1);
  std::vector<std::vector<int>> corners_around(element.n_nodes());
  for (int corner = 0; corner < mesh.reference.n_corners(); ++corner) {
    int own = 0;
    while (element.node(own) != mesh.reference.corner(corner))
      ++own;
    for (int i = 0; i < element.n_nodes(); ++i)
      if (mesh.reference.weight(corner, element.node(i)) > 0.1)
        corners_around[i].push_back(own);
  }
  for (const FineMesh::Cell &cell : mesh.cells)
    for (int i = 0; i < element.n_nodes(); ++i)
      if (FineMesh::Origin &origin = origins[cell.nodes[i]];
          corners_around[i].size() > 1 && origin.parents.empty()) {
        origin.generation = generation;
        for (const int corner : corners_around[i])
          origin.parents.push_back(cell.nodes[corner]);
      }
}

} // namespace

NodeLevels find_node_levels(const FineMesh &mesh, const Element &element,
                            const RowPartition &nodes) {
  std::vector<FineMesh::Origin> origins = mesh.origins_of_corners();
  add_inner_nodes(mesh, element, origins);
  NodeLevels levels{nodes, find_owned_neighbours(mesh, nodes), {}};
  std::vector<int> present(mesh.n_nodes()); // the mesh's nodes on the present level
  std::iota(present.begin(), present.end(), 0);
  std::vector<int> coarse_number(mesh.n_nodes());
  int generation = 0;
  for (const FineMesh::Origin &origin : origins)
    generation = std::max(generation, origin.generation);
  for (; generation > 0; --generation) {
    Coarsening &coarsening = levels.coarsenings.emplace_back();
    std::vector<int> older;
    for (int i = 0; i < static_cast<int>(present.size()); ++i)
      if (origins[present[i]].generation < generation) {
        coarse_number[present[i]] = static_cast<int>(older.size());
        older.push_back(present[i]);
        coarsening.fine_nodes.push_back(i);
      }
    for (const int node : present) {
      if (origins[node].generation < generation)
        coarsening.parents.columns.push_back(coarse_number[node]);
      else
        for (const int parent : origins[node].parents)
          coarsening.parents.columns.push_back(coarse_number[parent]);
      coarsening.parents.end_row();
    }
    present = std::move(older);
  }
  return levels;
}

} // namespace lrfsi
