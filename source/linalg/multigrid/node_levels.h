#pragma once

#include "linalg/compressed_rows.h"

#include <lrfsi/linalg/row_partition.h>

namespace lrfsi {

/// From one level of a mesh's nodes to the next coarser, whose nodes are some of the same.
struct Coarsening {
  std::vector<int> fine_nodes; ///< of each coarse node, rising
  CompressedRows parents;      ///< for each fine node, the coarse ones whose mean it takes
};

/// What multigrid needs to know of a mesh.
struct NodeLevels {
  RowPartition nodes; ///< of the finest level

  /// For each owned node, the global numbers of all that share a cell with it, itself included.
  CompressedRows neighbours;

  /// The finest first. Every rank has all of them.
  std::vector<Coarsening> coarsenings;
};

/// Where an unknown lies. One that belongs to no node, or whose row ties many together, has the
/// node -1.
struct NodalSlot {
  int node;
  int component;
};

} // namespace lrfsi
