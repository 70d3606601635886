#pragma once

#include "linalg/compressed_rows.h"

namespace lrfsi {

/// The symmetric graph of a matrix, in which one vertex stands for consecutive rows with the same
/// columns, such as the components at a node. The vertices are in an order of nested dissection.
struct DissectedGraph {
  struct Vertex {
    int first_row;
    int n_rows;
  };

  explicit DissectedGraph(const CompressedRows &pattern);

  std::vector<Vertex> vertices;
  CompressedRows later_neighbours;
};

} // namespace lrfsi
