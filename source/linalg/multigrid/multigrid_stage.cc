#include "linalg/multigrid/multigrid_stage.h"

#include "linalg/transfers.h"

#include <lrfsi/base/threads.h>

namespace lrfsi {
namespace {

// A halo for the columns of `entries`, which become its local indices.
template <class Entry>
std::unique_ptr<Halo> localize_columns(const RowPartition &rows, std::vector<Entry> &entries) {
  std::vector<int> columns(entries.size());
  std::transform(entries.begin(), entries.end(), columns.begin(), std::mem_fn(&Entry::column));
  auto halo = std::make_unique<Halo>(rows, std::move(columns));
  for (Entry &entry : entries)
    entry.column = halo->local_index(entry.column);
  return halo;
}

} // namespace

MultigridStage::MultigridStage(std::shared_ptr<const NodeLevels> levels, const NodalLayout &layout,
                               const RowPartition &rows, const std::vector<NodalSlot> &slots)
    : levels_(std::move(levels)),
      n_components_(layout.n_components),
      rows_(rows),
      ones_(Vector::Ones(rows.n_owned())) {
  const std::vector<NodalSlot> all = gathered_on_all(rows.communicator(), slots);
  std::vector<ActiveComponents> active(levels_->nodes.n_rows());
  for (const auto &[node, component] : all)
    if (node >= 0)
      active[node][component] = true;
  cycle_ = VCycle::create(*levels_, layout, std::move(active));
  polynomial_ = std::make_unique<CyclePolynomial>(*cycle_, n_components_);

  for (int row = 0; row < rows.n_rows(); ++row) {
    const int node = all[row].node;
    if (node < 0) {
      places_.push_back({static_cast<int>(border_rows_.size()), Role::border});
      border_rows_.push_back(row);
      continue;
    }
    places_.push_back(
        {cycle_->nodes().local_of(node) * n_components_ + all[row].component, Role::plain});
    for (int earlier = row - 1; earlier >= 0 && all[earlier].node == node; --earlier)
      if (all[earlier].component == all[row].component) {
        places_[earlier].role = Role::has_twin;
        places_[row].role = Role::twin;
        if (rows.owns(row))
          pairs_.emplace_back(earlier - rows.first(), row - rows.first());
      }
  }
  for (int row = rows.first(); rows.owns(row); ++row) {
    const auto [index, role] = places_[row];
    indices_.push_back(role == Role::plain || role == Role::twin ? index : -1);
  }
}

void MultigridStage::begin() {
  cycle_->clear();
  off_node_entries_.clear();
}

// The columns of a node are consecutive, so its block is looked up only once.
void MultigridStage::take_row(int row, Indices columns, const double *values,
                              std::vector<Entry> &off_node_entries) {
  const int n = n_components_;
  const int own = indices_[row];
  int first_index = -n; // of the node whose block is at hand
  float *entries = nullptr;
  for (const int column : columns) {
    const double value = *values++;
    const auto [index, role] = places_[column];
    if (own < 0 || role == Role::twin || role == Role::border) {
      off_node_entries.push_back({row, column, value});
      continue;
    }
    if (index < first_index || index >= first_index + n) {
      first_index = index / n * n;
      entries = cycle_->block(own / n, index / n) + own % n;
    }
    entries[1L * (index - first_index) * n] = static_cast<float>(value);
  }
}

void MultigridStage::take(const StageRows &rows) {
  std::vector<Entry> off_node_entries;
  for (int i = 0; i < rows.pattern.n_rows(); ++i)
    take_row(rows.first + i, rows.pattern.row(i), rows.values.data() + rows.pattern.starts[i],
             off_node_entries);
  const std::lock_guard lock(off_node_entries_mutex_);
  off_node_entries_.insert(off_node_entries_.end(), off_node_entries.begin(),
                           off_node_entries.end());
}

void MultigridStage::eliminate_twins() {
  Matrix pair_rows = Matrix::Zero(pairs_.empty() ? 0 : rows_.n_owned(), 2); // a and b
  twin_columns_.clear();
  for (const Entry &entry : off_node_entries_) {
    const bool is_twin = places_[entry.column].role == Role::twin;
    if (places_[rows_.first() + entry.row].role == Role::has_twin)
      pair_rows(entry.row, is_twin ? 1 : 0) = entry.value;
    else if (is_twin && indices_[entry.row] >= 0)
      twin_columns_.push_back(entry);
  }
  twin_entries_.clear();
  double ratio = -HUGE_VAL;
  for (const auto &[v, u] : pairs_) {
    twin_entries_.push_back(pair_rows(v, 1));
    ratio = pair_rows(v, 0) / pair_rows(v, 1);
  }
  LRFSI_ASSERT(std::count(twin_entries_.begin(), twin_entries_.end(), 0.) == 0);
  twin_ratio_ = rows_.communicator().max(ratio);
  const int n = n_components_;
  for (const auto &[row, column, value] : twin_columns_) {
    const int own = indices_[row];
    const int other = places_[column].index;
    cycle_->block(own / n, other / n)[other % n * n + own % n] -=
        static_cast<float>(twin_ratio_ * value);
  }
  twin_halo_ = std::isfinite(twin_ratio_) ? localize_columns(rows_, twin_columns_) : nullptr;
}

// For [M B; C D], the responses are Z = [-M^-1 B; I], and the Schur complement is [C D] Z.
void MultigridStage::eliminate_border() {
  border_responses_.setZero(rows_.n_owned(), static_cast<int>(border_rows_.size()));
  border_entries_.clear();
  for (const auto &[row, column, value] : off_node_entries_)
    if (const Place own = places_[rows_.first() + row]; own.role == Role::border)
      border_entries_.push_back({own.index, column, value});
    else if (places_[column].role == Role::border)
      border_responses_(row, places_[column].index) = -value;
  border_halo_ = localize_columns(rows_, border_entries_);
  solve_on_nodes(border_responses_);
  for (int k = 0; k < border_responses_.cols(); ++k)
    if (rows_.owns(border_rows_[k]))
      border_responses_(border_rows_[k] - rows_.first(), k) = 1;
  border_schur_.compute(border_product(border_responses_));
}

// [C D] x, on every rank.
Matrix MultigridStage::border_product(const Matrix &x) const {
  Matrix storage;
  const MatrixView known = border_halo_->extend(x, storage);
  Matrix product = Matrix::Zero(static_cast<int>(border_rows_.size()), x.cols());
  for (const auto &[row, column, value] : border_entries_)
    product.row(row) += value * known.row(column);
  rows_.communicator().sum_entries(product);
  return product;
}

// Strong convection can make the smoother unstable, and so can a slender or nearly incompressible
// solid. Larger shifts mend that, but smooth less.
void MultigridStage::fit_cycles() {
  try {
    cycle_->coarsen();
  } catch (const SingularMatrix &) {
    throw SlowMultigrid("its coarsest matrix is singular");
  }
  const std::array<SmootherShifts, 3> tries{{{0.1, 0}, {0.2, 0.03}, {0.2, 0.2}}};
  for (const SmootherShifts &shifts : tries)
    try {
      cycle_->make_smoothers(shifts);
      return polynomial_->fit();
    } catch (const SlowMultigrid &) {
      if (&shifts == &tries.back())
        throw;
    }
}

void MultigridStage::factorize() {
  std::stable_sort(off_node_entries_.begin(),
                   off_node_entries_.end(), // threads have added them in any order
                   [](const Entry &a, const Entry &b) { return a.row < b.row; });
  eliminate_twins();
  oblique_rows_.turn_matrix(*cycle_);
  fit_cycles();
  if (!border_rows_.empty())
    eliminate_border();
  off_node_entries_ = std::vector<Entry>();
}

// This reads and sets the rows with an equation of a node, and leaves the others.
void MultigridStage::run_cycles(Matrix &block) const {
  const Vector norms = column_norms(rows_.communicator(), block);
  const BlockScales before{ones_, (norms.array() > 0).select(norms.cwiseInverse(), 1)};
  std::vector<CycleRow> &b = polynomial_->right_hand_sides();
  for (int first = 0; first < block.cols(); first += CycleRow::n_columns) {
    const int count = std::min(CycleRow::n_columns, static_cast<int>(block.cols()) - first);
    for_each_node(static_cast<int>(b.size()), [&](int i) { b[i] = {}; });
    scale_into_rows(block, first, count, before, indices_.data(), b.data());
    oblique_rows_.turn_right_hand_sides(b.data());
    scale_from_rows(polynomial_->solve(count), indices_.data(), {ones_, norms}, first, count,
                    block);
  }
}

// With zeros for the unknowns of the border.
void MultigridStage::solve_on_nodes(Matrix &block) const {
  for (const int row : border_rows_)
    if (rows_.owns(row))
      block.row(row - rows_.first()).setZero();
  if (!twin_halo_)
    return run_cycles(block);
  // u = r / b - (a / b) v. The first part is known, and goes to the right-hand side.
  const int n_columns = static_cast<int>(block.cols());
  Matrix known = Matrix::Zero(block.rows(), n_columns);
  parallel_for(n_columns, [&](int j) {
    for (std::size_t k = 0; k < pairs_.size(); ++k)
      known(pairs_[k].second, j) = block(pairs_[k].first, j) / twin_entries_[k];
  });
  Matrix storage;
  const MatrixView extended = twin_halo_->extend(known, storage);
  parallel_for(n_columns, [&](int j) {
    for (const auto &[row, column, value] : twin_columns_)
      block(row, j) -= value * extended(column, j);
  });
  run_cycles(block);
  parallel_for(n_columns, [&](int j) {
    for (const auto &[v, u] : pairs_) {
      block(v, j) = block(u, j);
      block(u, j) = known(u, j) - twin_ratio_ * block(v, j);
    }
  });
}

void MultigridStage::solve(Matrix &block) const {
  if (border_rows_.empty())
    return solve_on_nodes(block);
  Matrix on_border = Matrix::Zero(static_cast<int>(border_rows_.size()), block.cols());
  for (int k = 0; k < on_border.rows(); ++k)
    if (rows_.owns(border_rows_[k]))
      on_border.row(k) = block.row(border_rows_[k] - rows_.first());
  rows_.communicator().sum_entries(on_border);
  solve_on_nodes(block);
  block += border_responses_ * border_schur_.solve(on_border - border_product(block));
}

} // namespace lrfsi
