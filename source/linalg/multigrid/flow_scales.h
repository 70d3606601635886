#pragma once

#include "linalg/multigrid/nodal_matrix.h"

namespace lrfsi {

/// The sizes of the terms of a flow at each node, read from its matrix [A -B^T; B C]. The pressure
/// is the last component.
struct FlowScales {
  template <int n>
  explicit FlowScales(const NodalMatrix<n> &a)
      : convection(a.nodes.n_owned()), schur(a.nodes.n_owned()) {
    const CompressedRows &pattern = a.pattern;
    std::vector<float> inverses(1L * a.nodes.size() * n);
    constexpr float part_of_convection = 0.3F;
    for_each_node(a.nodes.n_owned(), [&](int i) {
      for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k)
        if (const int j = pattern.columns[k]; j < a.nodes.n_owned())
          convection[i] += std::abs((a.blocks[k] - a.blocks[a.entry(j, i)])
                                        .diagonal()
                                        .template head<n - 1>()
                                        .mean()) /
                           2;
      for (int c = 0; c + 1 < n; ++c)
        if (const float diagonal = std::abs(a.blocks[a.diagonals[i]](c, c)); diagonal > 0)
          inverses[1L * i * n + c] = 1 / (diagonal + part_of_convection * convection[i]);
    });
    a.nodes.update_ghosts(inverses.data(), n);
    for_each_node(a.nodes.n_owned(), [&](int i) {
      for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k)
        for (int c = 0; c + 1 < n; ++c)
          schur[i] += a.blocks[k](n - 1, c) * inverses[1L * pattern.columns[k] * n + c] *
                      a.blocks[k](n - 1, c);
    });
  }

  /// The sum over a row of the skew part of A, in absolute values. Convection has no diagonal.
  std::vector<float> convection;

  /// The diagonal of B D^-1 B^T, where D is that of A and a part of the convection. It estimates
  /// the diagonal of the pressure's Schur complement.
  std::vector<float> schur;
};

} // namespace lrfsi
