// The numerical half of the multifrontal method; assembly_tree.h introduces it. For each front:
//
//   1. Add the matrix's own entries, and what the children have left (extend-add).
//   2. Eliminate its unknowns (front.h), and store their rows of L and U (substitution.h).
//
// Threads take whole subtrees, and then share each of the few large fronts above them.

#include "linalg/direct/multifrontal.h"

#include "base/assertion.h"
#include "linalg/direct/substitution.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/threads.h>

#include <numeric>

namespace lrfsi {
namespace {

// 2 (m^2 + (m - 1)^2 + ...), with a term for each pivot.
double elimination_operations(double size, double n_pivots) {
  return 2. / 3 * (std::pow(size, 3) - std::pow(size - n_pivots, 3));
}

template <class Number>
class Multifrontal final : public Factors {
public:
  explicit Multifrontal(const CompressedRows &pattern)
      : pattern_(pattern), tree_(pattern), substitution_(tree_) {
    std::vector<double> costs;
    for (const AssemblyTree::Front &front : tree_.fronts) {
      constexpr double operations_to_move_an_entry = 100;
      const double n_own = front.end - front.first;
      const double size = n_own + static_cast<double>(front.border.size());
      costs.push_back(elimination_operations(size, n_own) +
                      operations_to_move_an_entry * size * size);
      size_.operations += elimination_operations(size, n_own);
      size_.entries += n_own * (2 * size - n_own);
    }
    rounds_ = tree_.plan_rounds(costs);
    list_border_entries();
  }

  void factorize(const Vector &values) override {
    LRFSI_ASSERT(values.size() == pattern_.n_entries());
    std::vector<DenseFront<Number>> fronts(tree_.fronts.size());
    const auto eliminate_branch = [&](const AssemblyTree::Branch &branch) {
      thread_local std::vector<int> local_of;
      local_of.resize(std::max(local_of.size(), tree_.row_of.size()));
      for (int f = branch.first; f <= branch.last; ++f) {
        assemble(f, values, local_of.data(), fronts);
        fronts[f].eliminate();
        if (tree_.fronts[f].border.empty() && fronts[f].n_delayed() > 0)
          throw SingularMatrix("the matrix is singular");
        substitution_.store(f, fronts[f]);
      }
    };
    parallel_for(static_cast<int>(rounds_[0].size()),
                 [&](int b) { eliminate_branch(rounds_[0][b]); });
    for (std::size_t r = 1; r < rounds_.size(); ++r)
      std::for_each(rounds_[r].begin(), rounds_[r].end(), eliminate_branch);
    substitution_.finish();
  }

  void solve(const BlockScales &before, const BlockScales &after, Matrix &block) override {
    substitution_.solve(before, after, block);
  }

  FactorSize size() const override { return size_; }

private:
  // A run of consecutive entries of one row, whose columns are all of one earlier front.
  struct EntryRun {
    int row; // as an unknown of the tree
    int first;
    int count;
  };

  // An entry goes into the front of its row or of its column, whichever comes first. The former are
  // found in the front's own rows, and the latter are listed here.
  void list_border_entries() {
    std::vector<int> front_of(tree_.row_of.size());
    for (int f = 0; f < static_cast<int>(tree_.fronts.size()); ++f)
      for (int unknown = tree_.fronts[f].first; unknown < tree_.fronts[f].end; ++unknown)
        front_of[tree_.row_of[unknown]] = f;
    border_entries_.resize(tree_.fronts.size());
    for (int row = 0; row < pattern_.n_rows(); ++row)
      for (int k = pattern_.starts[row]; k < pattern_.starts[row + 1];) {
        const int first = k;
        const int f = front_of[pattern_.columns[k]];
        while (k < pattern_.starts[row + 1] && front_of[pattern_.columns[k]] == f)
          ++k;
        if (f < front_of[row])
          border_entries_[f].push_back({tree_.place_of[row], first, k - first});
      }
  }

  // A front has its own unknowns, then those that its children have delayed, and then its border.
  // `local_of` gets the place of the first and the last kind.
  void assemble(int f, const Vector &values, int *local_of,
                std::vector<DenseFront<Number>> &fronts) const {
    const AssemblyTree::Front &node = tree_.fronts[f];
    DenseFront<Number> &front = fronts[f];
    front.rows.resize(node.end - node.first);
    std::iota(front.rows.begin(), front.rows.end(), node.first);
    std::iota(local_of + node.first, local_of + node.end, 0);
    front.columns = front.rows;
    for (const int child : node.children)
      for (int i = fronts[child].n_pivots; i < fronts[child].n_summed; ++i) {
        front.rows.push_back(fronts[child].rows[i]);
        front.columns.push_back(fronts[child].columns[i]);
      }
    front.n_summed = front.size();
    for (const int unknown : node.border) {
      local_of[unknown] = front.size();
      front.rows.push_back(unknown);
      front.columns.push_back(unknown);
    }
    front.entries.resize(front.size(), front.size());
    add_children(node, local_of, fronts, front);

    for (int unknown = node.first; unknown < node.end; ++unknown) {
      const int row = tree_.row_of[unknown];
      for (int k = pattern_.starts[row]; k < pattern_.starts[row + 1]; ++k)
        if (const int column = tree_.place_of[pattern_.columns[k]]; column >= node.first)
          front.entries(unknown - node.first, local_of[column]) += static_cast<Number>(values[k]);
    }
    for (const auto &[row, first, count] : border_entries_[f])
      for (int k = first; k < first + count; ++k)
        front.entries(local_of[row], tree_.place_of[pattern_.columns[k]] - node.first) +=
            static_cast<Number>(values[k]);
  }

  // Consecutive rows of a child's Schur complement that stay consecutive in the parent.
  struct RowRun {
    int in_child;
    int in_parent;
    int count;
  };

  struct Contribution {
    const DenseFront<Number> *child;
    std::vector<RowRun> runs;
    std::vector<int> child_column; // for each column of the parent, or -1
  };

  // Sets the front to the sum of its children's Schur complements, and frees these. It goes by the
  // parent's columns, so that each is in the cache from its zeroing to its last addition.
  static void add_children(const AssemblyTree::Front &node, const int *local_of,
                           std::vector<DenseFront<Number>> &fronts, DenseFront<Number> &front) {
    std::vector<Contribution> contributions;
    int next_delayed = node.end - node.first;
    for (const int index : node.children) {
      const DenseFront<Number> &child = fronts[index];
      Contribution part{&child, {}, std::vector<int>(front.size(), -1)};
      for (int i = child.n_pivots; i < child.size(); ++i) {
        const int place = i < child.n_summed ? next_delayed++ : local_of[child.rows[i]];
        part.child_column[place] = i;
        if (part.runs.empty() || part.runs.back().in_parent + part.runs.back().count != place)
          part.runs.push_back({i, place, 0});
        ++part.runs.back().count;
      }
      contributions.push_back(std::move(part));
    }
    parallel_for_ranges(front.size(), 128, [&](int first, int count) {
      run_vectorized([&] {
        for (int j = first; j < first + count; ++j) {
          Number *__restrict column = &front.entries(0, j);
          std::fill_n(column, front.size(), 0);
          for (const Contribution &part : contributions)
            if (part.child_column[j] >= 0)
              add_runs(part.runs, &part.child->entries(0, part.child_column[j]), column);
        }
      });
    });
    for (const int index : node.children)
      fronts[index] = {};
  }

  static void add_runs(const std::vector<RowRun> &runs, const Number *__restrict from,
                       Number *__restrict to) {
    for (const auto &[in_child, in_parent, count] : runs)
      for (int i = 0; i < count; ++i)
        to[in_parent + i] += from[in_child + i];
  }

  const CompressedRows &pattern_;
  AssemblyTree tree_;
  std::vector<std::vector<AssemblyTree::Branch>> rounds_;
  std::vector<std::vector<EntryRun>> border_entries_; // of each front
  Substitution<Number> substitution_;
  FactorSize size_;
};

} // namespace

std::unique_ptr<Factors> make_multifrontal_factors(Factors::Precision precision,
                                                   const CompressedRows &pattern) {
  if (precision == Factors::Precision::single)
    return std::make_unique<Multifrontal<float>>(pattern);
  return std::make_unique<Multifrontal<double>>(pattern);
}

} // namespace lrfsi
