#include "linalg/direct/substitution.h"

#include "base/all_threads.h"
#include "base/scratch.h"

#include <lrfsi/base/threads.h>

namespace lrfsi {

template <class Number>
Substitution<Number>::Substitution(const AssemblyTree &tree)
    : tree_(tree),
      strips_(tree.fronts.size()),
      pivot_rows_(tree.fronts.size()),
      pivot_columns_(tree.fronts.size()),
      place_of_equation_(tree.row_of.size()),
      place_of_unknown_(tree.row_of.size()) {
  std::vector<double> entries;
  for (const AssemblyTree::Front &front : tree.fronts) {
    const double n_own = in_whole_strips(front.end - front.first);
    entries.push_back(n_own * (n_own + 2. * static_cast<double>(front.border.size())));
  }
  rounds_ = tree.plan_rounds(entries);
}

template <class Number>
void Substitution<Number>::store(int f, const DenseFront<Number> &front) {
  strips_[f].assign(front);
  pivot_rows_[f].assign(front.rows.begin(), front.rows.begin() + front.n_pivots);
  pivot_columns_[f].assign(front.columns.begin(), front.columns.begin() + front.n_pivots);
  strips_[f].border_rows.assign(front.rows.begin() + front.n_pivots, front.rows.end());
  strips_[f].border_columns.assign(front.columns.begin() + front.n_pivots, front.columns.end());
}

template <class Number>
void Substitution<Number>::finish() {
  n_places_ = 0;
  empty_places_.clear();
  for (std::size_t f = 0; f < strips_.size(); ++f) {
    strips_[f].first = n_places_;
    for (int i = 0; i < strips_[f].n_pivots(); ++i, ++n_places_) {
      place_of_equation_[tree_.row_of[pivot_rows_[f][i]]] = n_places_;
      place_of_unknown_[tree_.row_of[pivot_columns_[f][i]]] = n_places_;
    }
    while (n_places_ % strip_height != 0)
      empty_places_.push_back(n_places_++);
  }
  for (FrontStrips<Number> &strips : strips_) {
    for (int &row : strips.border_rows)
      row = place_of_equation_[tree_.row_of[row]];
    for (int &column : strips.border_columns)
      column = place_of_unknown_[tree_.row_of[column]];
  }
  spare_rows_.clear();
  std::vector<int> spare_of(n_places_);
  for (const std::vector<AssemblyTree::Branch> &round : rounds_) {
    spare_rows_.emplace_back();
    for (std::size_t b = 0; b < round.size() && round.size() > 1; ++b)
      add_spare_rows(round[b], spare_of);
  }
}

// All rows that a branch touches outside itself are on the border of its last front.
template <class Number>
void Substitution<Number>::add_spare_rows(const AssemblyTree::Branch &branch,
                                          std::vector<int> &spare_of) {
  const FrontStrips<Number> &last = strips_[branch.last];
  spare_rows_.back().push_back({n_places_, last.border_rows});
  for (const int row : last.border_rows) {
    empty_places_.push_back(n_places_);
    spare_of[row] = n_places_++;
  }
  for (int f = branch.first; f <= branch.last; ++f)
    for (int &row : strips_[f].border_rows)
      if (row >= last.first + last.n_pivots())
        row = spare_of[row];
}

template <class Number>
template <class Row>
void Substitution<Number>::substitute(Row *x) const {
  for (std::size_t r = 0; r < rounds_.size(); ++r) {
    parallel_for_without_blas(static_cast<int>(rounds_[r].size()), [&](int b) {
      run_vectorized([&] {
        for (int f = rounds_[r][b].first; f <= rounds_[r][b].last; ++f)
          strips_[f].substitute_forward(x);
      });
    });
    run_vectorized([&] {
      for (const auto &[first, targets] : spare_rows_[r])
        for (std::size_t i = 0; i < targets.size(); ++i)
          x[targets[i]].add(1, x[first + i]);
    });
  }
  for (auto round = rounds_.rbegin(); round != rounds_.rend(); ++round)
    parallel_for_without_blas(static_cast<int>(round->size()), [&](int b) {
      run_vectorized([&] {
        for (int f = (*round)[b].last; f >= (*round)[b].first; --f)
          strips_[f].substitute_backward(x);
      });
    });
}

template <class Number>
template <class Row>
void Substitution<Number>::solve_columns(const BlockScales &before, const BlockScales &after,
                                         int first, int count, Matrix &block) const {
  Row *x = scratch<Row>(n_places_);
  for (const int place : empty_places_)
    x[place] = Row{};
  scale_into_rows(block, first, count, before, place_of_equation_.data(), x);
  substitute(x);
  scale_from_rows(x, place_of_unknown_.data(), after, first, count, block);
}

template <class Number>
void Substitution<Number>::solve(const BlockScales &before, const BlockScales &after,
                                 Matrix &block) const {
  using One = WideRow<Number, 1>;
  using Two = WideRow<Number, 2>;
  const int n_columns = static_cast<int>(block.cols());
  for (int first = 0; first < n_columns; first += Two::n_columns) {
    const int count = std::min(Two::n_columns, n_columns - first);
    if (count == 1)
      solve_columns<NarrowRow<Number>>(before, after, first, count, block);
    else if (count <= One::n_columns)
      solve_columns<One>(before, after, first, count, block);
    else
      solve_columns<Two>(before, after, first, count, block);
  }
}

template class Substitution<float>;
template class Substitution<double>;

} // namespace lrfsi
