#pragma once

#include <boost/pending/disjoint_sets.hpp>

namespace lrfsi {

/// The connected pieces of the numbers from 0 to count - 1.
class DisjointSets {
public:
  explicit DisjointSets(int count) : sets_(count) {}

  void unite(int a, int b) { sets_.union_set(a, b); }

  /// One member that stands for all of a piece.
  int find(int member) { return static_cast<int>(sets_.find_set(member)); }

private:
  boost::disjoint_sets_with_storage<> sets_;
};

} // namespace lrfsi
