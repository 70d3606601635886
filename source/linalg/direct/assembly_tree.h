#pragma once

#include "linalg/compressed_rows.h"

// The symbolic half of the multifrontal method (Duff and Reid, 1983; Liu, 1992). The unknowns are
// ordered by nested dissection, and eliminated in groups. A group's front is the dense matrix of
// its own unknowns and of the later ones that they touch, its border. What the elimination leaves
// on the border is added to the front of the group's parent. So the fronts form a tree, whose
// branches are independent of each other.

namespace lrfsi {

/// The factors are stored in strips of this many rows; see strips.h.
constexpr int strip_height = 8;

constexpr int in_whole_strips(int n_rows) {
  return (n_rows + strip_height - 1) / strip_height * strip_height;
}

/// Unknowns are counted in the order of elimination, and a front comes after all its descendants.
struct AssemblyTree {
  struct Front {
    int first = 0; ///< its own unknowns are first to end - 1
    int end = 0;
    std::vector<int> border; ///< rising
    std::vector<int> children;
    int first_descendant = 0; ///< the subtree has the fronts from this one up to itself
  };

  /// Consecutive fronts for one thread: a whole subtree, or one front.
  struct Branch {
    int first;
    int last;
  };

  /// For the square matrix with this pattern, or rather for its sum with its transpose.
  explicit AssemblyTree(const CompressedRows &pattern);

  /// Rounds of branches, such that each branch needs only those of earlier rounds. The first round
  /// has subtrees that share the `costs` of the fronts evenly among the threads, the largest first.
  std::vector<std::vector<Branch>> plan_rounds(const std::vector<double> &costs) const;

  std::vector<int> row_of;   ///< of each unknown, in the matrix
  std::vector<int> place_of; ///< the reverse
  std::vector<Front> fronts;
  std::vector<int> roots;
};

} // namespace lrfsi
