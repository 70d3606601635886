#pragma once

#include "linalg/direct/factors.h"
#include "linalg/direct/strips.h"

namespace lrfsi {

/// The triangular solves with the factors of all fronts. The threads take different branches of the
/// tree. Going forward, a branch sums what it adds to later fronts in spare rows of its own, so
/// that no two threads write to one row.
template <class Number>
class Substitution {
public:
  /// `tree` must outlive it.
  explicit Substitution(const AssemblyTree &tree);

  /// Take the factors of front `f`. Threads may do so for different fronts at once.
  void store(int f, const DenseFront<Number> &front);

  /// Number the rows, after all fronts have been stored.
  void finish();

  /// As Factors::solve.
  void solve(const BlockScales &before, const BlockScales &after, Matrix &block) const;

private:
  // Where the spare rows of a branch start, and the rows that they belong to.
  struct SpareRows {
    int first;
    std::vector<int> targets;
  };

  void add_spare_rows(const AssemblyTree::Branch &branch, std::vector<int> &spare_of);

  template <class Row>
  void substitute(Row *x) const;

  template <class Row>
  void solve_columns(const BlockScales &before, const BlockScales &after, int first, int count,
                     Matrix &block) const;

  const AssemblyTree &tree_;
  std::vector<std::vector<AssemblyTree::Branch>> rounds_;
  std::vector<FrontStrips<Number>> strips_;
  std::vector<std::vector<int>> pivot_rows_; // of each front, as unknowns of the tree
  std::vector<std::vector<int>> pivot_columns_;
  std::vector<int> place_of_equation_; // for each row of the matrix, its row in the solves' block
  std::vector<int> place_of_unknown_;
  std::vector<int> empty_places_;                  // the rest of that block
  std::vector<std::vector<SpareRows>> spare_rows_; // by round and branch
  int n_places_ = 0;
};

} // namespace lrfsi
