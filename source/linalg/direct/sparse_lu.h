#pragma once

#include "linalg/stage_solver.h"

#include <map>
#include <mutex>

namespace lrfsi {

/// The LU decomposition of a sparse matrix, after equilibration. On one rank it is our multifrontal
/// one, which has threads, and on several that of MUMPS. The analysis is reused while the pattern
/// stays the same.
///
/// A large matrix is factorized in single precision, which halves the time and the memory, but
/// makes `solve` only a preconditioner. Once a trial solve is too inaccurate, it changes to double
/// precision for good.
class SparseLU final : public StageSolver {
public:
  /// The matrix is large if it has more entries than `most_exact_entries`.
  explicit SparseLU(const RowPartition &rows, double most_exact_entries = 1e6);

  void begin() override { changed_rows_.clear(); }
  void take(const StageRows &rows) override;
  void factorize() override;
  void solve(Matrix &block) const override;
  bool is_exact() const override { return precision_ == Factors::Precision::full; }
  FactorSize size() const override { return factors_ ? factors_->size() : FactorSize(); }

private:
  bool has_pattern_of(const StageRows &rows) const;
  void adopt_new_pattern();
  void analyze();
  void equilibrate();
  bool solves_accurately() const;

  RowPartition rows_;
  double most_exact_entries_;
  CompressedRows pattern_;
  Vector values_;
  std::map<int, StageRows> changed_rows_; // that do not fit the pattern, by their first row
  std::mutex changed_rows_mutex_;
  bool is_diagonal_ = true;
  Factors::Precision precision_ = Factors::Precision::full;
  std::unique_ptr<Factors> factors_;
  Vector row_scales_;
  Vector column_scales_;
};

} // namespace lrfsi
