#pragma once

#include "linalg/multigrid/cycle_polynomial.h"
#include "linalg/multigrid/oblique_rows.h"
#include "linalg/stage_solver.h"

#include <lrfsi/linalg/halo.h>

#include <Eigen/LU>

#include <mutex>

namespace lrfsi {

/// Multigrid as the solver of a stage. Each slot of a node has one unknown and one equation. Two
/// kinds of unknowns do not fit that, and are eliminated around the cycles:
///
/// - Two unknowns v and u may share a slot, if the row of v says a v + b u = r, and a / b is the
///   same for all such pairs. That is du/dt = v in a solid. With u = (r - a v) / b, the row of u
///   becomes the equation for v. Here u is called the twin.
/// - A few unknowns may belong to no node. They form a border, which is solved for by its Schur
///   complement.
class MultigridStage final : public StageSolver {
public:
  /// `slots` is for the owned `rows` of the stage. All ranks call it together.
  MultigridStage(std::shared_ptr<const NodeLevels> levels, const NodalLayout &layout,
                 const RowPartition &rows, const std::vector<NodalSlot> &slots);

  /// Say that an owned row belongs to an oblique slip wall; see ObliqueRows.
  void mark_oblique(int row, const Eigen::Vector3d &direction, bool is_normal) {
    oblique_rows_.add(indices_[row], n_components_, direction, is_normal);
  }

  void begin() override;
  void take(const StageRows &rows) override;

  /// Also throws SlowMultigrid.
  void factorize() override;

  void solve(Matrix &block) const override;
  bool is_exact() const override { return false; }
  FactorSize size() const override { return cycle_->size(); }
  int n_cycles() const override { return polynomial_->n_cycles(); }

private:
  enum class Role : char { plain, has_twin, twin, border };

  // Of an unknown of any rank. `index` is that of its CycleRow, or its number in the border.
  struct Place {
    int index;
    Role role;
  };

  // With an owned row and a global column of the stage.
  struct Entry {
    int row;
    int column;
    double value;
  };

  void take_row(int row, Indices columns, const double *values,
                std::vector<Entry> &off_node_entries);
  void eliminate_twins();
  void fit_cycles();
  void eliminate_border();
  Matrix border_product(const Matrix &x) const;
  void solve_on_nodes(Matrix &block) const;
  void run_cycles(Matrix &block) const;

  std::shared_ptr<const NodeLevels> levels_;
  int n_components_;
  RowPartition rows_;
  std::unique_ptr<VCycle> cycle_;
  std::unique_ptr<CyclePolynomial> polynomial_;
  std::vector<Place> places_;
  std::vector<int> indices_; // of the CycleRow of each owned row, or -1
  Vector ones_;
  ObliqueRows oblique_rows_;

  // The entries in a twin's column, in the row of an unknown with a twin, and of the border.
  std::vector<Entry> off_node_entries_;
  std::mutex off_node_entries_mutex_;

  std::vector<std::pair<int, int>> pairs_; // the owned rows of v and u
  std::vector<double> twin_entries_;       // b, for each pair
  double twin_ratio_ = 0;                  // a / b
  std::vector<Entry> twin_columns_;        // with local columns of the halo
  std::unique_ptr<Halo> twin_halo_;

  std::vector<int> border_rows_;      // global ones
  std::vector<Entry> border_entries_; // by the number of their row, with local columns of the halo
  std::unique_ptr<Halo> border_halo_;
  Matrix border_responses_;
  Eigen::PartialPivLU<Matrix> border_schur_;
};

} // namespace lrfsi
