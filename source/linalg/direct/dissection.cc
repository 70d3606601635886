#include "linalg/direct/dissection.h"

#include <lrfsi/base/errors.h>

#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace lrfsi {
namespace {

std::vector<DissectedGraph::Vertex> merge_equal_rows(const CompressedRows &pattern) {
  std::vector<DissectedGraph::Vertex> vertices;
  for (int i = 0; i < pattern.n_rows(); ++i) {
    const Indices row = pattern.row(i);
    if (i > 0 && std::equal(row.begin(), row.end(), pattern.row(i - 1).begin(), row.begin()))
      ++vertices.back().n_rows;
    else
      vertices.push_back({i, 1});
  }
  return vertices;
}

CompressedRows symmetric_graph(const CompressedRows &pattern,
                               const std::vector<DissectedGraph::Vertex> &vertices) {
  const int n = static_cast<int>(vertices.size());
  std::vector<int> vertex_of;
  for (int v = 0; v < n; ++v)
    vertex_of.insert(vertex_of.end(), vertices[v].n_rows, v);
  CompressedRows directed;
  for (int v = 0; v < n; ++v) {
    int last = v;
    for (const int column : pattern.row(vertices[v].first_row))
      if (vertex_of[column] != last && vertex_of[column] != v)
        directed.columns.push_back(last = vertex_of[column]);
    directed.end_row();
  }
  const CompressedRows reversed = directed.transposed(n);
  CompressedRows graph;
  for (int v = 0; v < n; ++v) {
    std::set_union(directed.row(v).begin(), directed.row(v).end(), reversed.row(v).begin(),
                   reversed.row(v).end(), std::back_inserter(graph.columns));
    graph.end_row();
  }
  return graph;
}

// The place of each vertex, from METIS (Karypis and Kumar, 1998).
std::vector<idx_t> dissect(const CompressedRows &graph,
                           const std::vector<DissectedGraph::Vertex> &vertices) {
  idx_t n = graph.n_rows();
  std::vector<idx_t> places(n);
  std::iota(places.begin(), places.end(), 0);
  if (graph.n_entries() == 0)
    return places;
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> neighbours(graph.columns.begin(), graph.columns.end());
  std::vector<idx_t> weights(n);
  for (int v = 0; v < n; ++v)
    weights[v] = vertices[v].n_rows;
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_NITER] = 2; // the default of ten takes longer, and gives no less fill
  std::vector<idx_t> order(n);
  if (METIS_NodeND(&n, starts.data(), neighbours.data(), weights.data(), options.data(),
                   order.data(), places.data()) != METIS_OK)
    throw RunError("METIS could not order the matrix; use a coarser mesh or more machines");
  return places;
}

} // namespace

DissectedGraph::DissectedGraph(const CompressedRows &pattern) {
  const std::vector<Vertex> unordered = merge_equal_rows(pattern);
  const CompressedRows graph = symmetric_graph(pattern, unordered);
  const std::vector<idx_t> places = dissect(graph, unordered);
  std::vector<int> order(places.size());
  for (int v = 0; v < graph.n_rows(); ++v)
    order[places[v]] = v;
  for (const int v : order) {
    vertices.push_back(unordered[v]);
    for (const int neighbour : graph.row(v))
      if (places[neighbour] > places[v])
        later_neighbours.columns.push_back(places[neighbour]);
    later_neighbours.end_row();
  }
}

} // namespace lrfsi
