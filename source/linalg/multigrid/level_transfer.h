#pragma once

#include "linalg/multigrid/nodal_matrix.h"
#include "linalg/multigrid/node_levels.h"
#include "linalg/transfers.h"

#include <optional>

namespace lrfsi {

/// The interpolation P from a coarse level to a fine one, its transpose, and the coarse matrix
/// P^T A P. A fine node takes the mean of its parents. A coarse node has the unknowns of the fine
/// node in its place.
template <int n>
class LevelTransfer {
public:
  /// Both arguments must outlive it. `active` is for all nodes of the fine level, and is replaced
  /// by the same for the coarse one.
  LevelTransfer(const NodalMatrix<n> &fine, const Coarsening &coarsening,
                std::vector<ActiveComponents> &active)
      : fine_(fine),
        coarsening_(coarsening),
        partition_(fine.nodes.partition().communicator(), count_owned(fine, coarsening)),
        owners_(partition_) {
    std::vector<ActiveComponents> coarse_active;
    for (const int node : coarsening.fine_nodes)
      coarse_active.push_back(active[node]);
    active = std::move(coarse_active);
    CompressedRows of_owned;
    for (int i = 0; i < fine.nodes.n_owned(); ++i) {
      std::copy_if(parents_of(i).begin(), parents_of(i).end(), std::back_inserter(of_owned.columns),
                   [&](int parent) { return active[parent].any(); });
      of_owned.end_row();
    }
    children_ = of_owned.transposed(partition_.n_rows());
    const CompressedRows neighbours = find_neighbours();
    nodes_.emplace(partition_, active, neighbours, of_owned.columns, n - 1);
    coarse_.emplace(*nodes_, neighbours);
  }
  LevelTransfer(const LevelTransfer &) = delete;
  LevelTransfer &operator=(const LevelTransfer &) = delete;

  NodalMatrix<n> &coarse() { return *coarse_; }

  /// Set the coarse matrix to P^T A P. A rank multiplies its own rows of A, and sends what they add
  /// to the coarse rows of others.
  void multiply_matrix() {
    coarse_->set_zero();
    parallel_for_ranges_without_blas(nodes_->n_owned(), 64, [&](int first, int count) {
      for (int i = first; i < first + count; ++i)
        for (const Entry &entry : product_row(nodes_->global_of(i)))
          add_entry(entry);
    });
    std::vector<std::vector<Entry>> for_others(partition_.communicator().size());
    for (int ghost = nodes_->n_owned(); ghost < nodes_->size(); ++ghost)
      for (const Entry &entry : product_row(nodes_->global_of(ghost)))
        for_others[owners_(entry.row)].push_back(entry);
    for (const Entry &entry : exchanged(partition_.communicator(), for_others))
      add_entry(entry);
  }

  /// coarse = P^T fine
  void restrict_rows(const NodeRows<n> *fine, NodeRows<n> *coarse) const {
    for_each_node(nodes_->size(), [&](int i) {
      NodeRows<n> sum{};
      for (const int child : children_.row(nodes_->global_of(i)))
        for (int c = 0; c < n; ++c)
          sum[c].add(nodes_->active(i)[c] ? weight_of(child) : 0, fine[child][c]);
      coarse[i] = sum;
    });
    nodes_->add_to_owners(reinterpret_cast<float *>(coarse), n * CycleRow::n_columns);
  }

  /// fine += P coarse. This updates the ghosts of `coarse`.
  void add_interpolated(NodeRows<n> *coarse, NodeRows<n> *fine) const {
    nodes_->update_ghosts(reinterpret_cast<float *>(coarse), n * CycleRow::n_columns);
    for_each_node(fine_.nodes.n_owned(), [&](int i) {
      for (const int parent : parents_of(i))
        if (const int local = nodes_->local_of(parent); local >= 0)
          for (int c = 0; c < n; ++c)
            fine[i][c].add(fine_.nodes.active(i)[c] ? weight_of(i) : 0, coarse[local][c]);
    });
  }

private:
  // With the global numbers of coarse nodes.
  struct Entry {
    int row;
    int column;
    NodeBlock<n> block;
  };

  static int count_owned(const NodalMatrix<n> &fine, const Coarsening &coarsening) {
    return static_cast<int>(
        std::count_if(coarsening.fine_nodes.begin(), coarsening.fine_nodes.end(),
                      [&](int node) { return fine.nodes.partition().owns(node); }));
  }

  // Both take the local number of a fine node.
  Indices parents_of(int i) const { return coarsening_.parents.row(fine_.nodes.global_of(i)); }
  float weight_of(int i) const { return 1.F / static_cast<float>(parents_of(i).size()); }

  // What this rank's fine rows add to a row of P^T A P: first the row of P^T A, then that times P.
  std::vector<Entry> product_row(int row) const {
    thread_local std::vector<int> place_of; // of each column among the entries, or -1
    place_of.resize(std::max<std::size_t>(place_of.size(), fine_.nodes.partition().n_rows()), -1);
    const auto add = [row, places = place_of.data()](std::vector<Entry> &entries, int column,
                                                     const NodeBlock<n> &block) {
      if (places[column] < 0) {
        places[column] = static_cast<int>(entries.size());
        entries.push_back({row, column, NodeBlock<n>::Zero()});
      }
      entries[places[column]].block += block;
    };
    std::vector<Entry> by_fine;
    for (const int child : children_.row(row))
      for (int k = fine_.pattern.starts[child]; k < fine_.pattern.starts[child + 1]; ++k)
        add(by_fine, fine_.pattern.columns[k], weight_of(child) * fine_.blocks[k]);
    for (const Entry &entry : by_fine)
      place_of[entry.column] = -1;
    std::vector<Entry> by_coarse;
    for (const Entry &entry : by_fine)
      for (const int parent : parents_of(entry.column))
        add(by_coarse, parent, weight_of(entry.column) * entry.block);
    for (const Entry &entry : by_coarse)
      place_of[entry.column] = -1;
    return by_coarse;
  }

  // The pattern of the product, for the owned coarse nodes.
  CompressedRows find_neighbours() const {
    std::vector<std::vector<int>> rows(partition_.n_rows());
    parallel_for_ranges_without_blas(partition_.n_rows(), 64, [&](int first, int count) {
      for (int row = first; row < first + count; ++row)
        for (const Entry &entry : product_row(row))
          rows[row].push_back(entry.column);
    });
    std::vector<std::vector<std::array<int, 2>>> for_others(partition_.communicator().size());
    for (int row = 0; row < partition_.n_rows(); ++row)
      for (std::size_t k = 0; k < rows[row].size() && !partition_.owns(row); ++k)
        for_others[owners_(row)].push_back({row, rows[row][k]});
    for (const auto &[row, column] : exchanged(partition_.communicator(), for_others))
      rows[row].push_back(column);
    CompressedRows neighbours;
    for (int row = partition_.first(); partition_.owns(row); ++row) {
      std::sort(rows[row].begin(), rows[row].end());
      std::unique_copy(rows[row].begin(), rows[row].end(), std::back_inserter(neighbours.columns));
      neighbours.end_row();
    }
    return neighbours;
  }

  void add_entry(const Entry &entry) {
    const int row = nodes_->local_of(entry.row);
    const int column = nodes_->local_of(entry.column);
    if (column < 0)
      return;
    NodeBlock<n> &block = coarse_->blocks[coarse_->entry(row, column)];
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        if (nodes_->active(row)[i] && nodes_->active(column)[j])
          block(i, j) += entry.block(i, j);
  }

  const NodalMatrix<n> &fine_;
  const Coarsening &coarsening_;
  RowPartition partition_;
  RowOwners owners_;
  CompressedRows children_; // for each coarse node of any rank, the owned fine ones
  std::optional<LocalNodes> nodes_;
  std::optional<NodalMatrix<n>> coarse_;
};

} // namespace lrfsi
