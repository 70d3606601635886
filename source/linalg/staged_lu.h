#pragma once

#include "linalg/mumps.h"

#include <lrfsi/linalg/sparse_matrix.h>

#include <memory>
#include <vector>

namespace lrfsi {

/// Block forward substitution. Each unknown belongs to a stage; each stage's diagonal block has
/// its own sparse LU, which is far cheaper than one of the whole matrix. Entries that tie a row to
/// a later stage are ignored: without any this is a direct solver, with some a preconditioner.
class StagedLU {
public:
  /// The stage of each owned row, from 0.
  explicit StagedLU(std::vector<int> stages);
  StagedLU(StagedLU &&other) noexcept;
  StagedLU &operator=(StagedLU &&other) noexcept;
  ~StagedLU();

  /// The analysis is reused while the pattern stays the same. Throws SingularMatrix.
  void factorize(const SparseMatrix &matrix);

  /// Whether the last factorization ignored no nonzero entry; and whether it was in full precision
  /// too.
  bool is_triangular() const { return is_triangular_; }
  bool is_exact() const { return is_exact_; }

  Matrix solve(const MatrixView &block) const;

  int n_stages() const;

  /// The owned rows of a stage, and the solve with its diagonal block for a block of those rows.
  const std::vector<int> &rows_of(int stage) const;
  Matrix solve_stage(int stage, Matrix block) const;

  FactorSize size() const;

private:
  struct Stage;

  bool has_pattern_of(const SparseMatrix &matrix) const;
  void analyze(const SparseMatrix &matrix);

  std::vector<int> stage_of_row_;
  std::vector<Stage> stages_;
  std::vector<int> ignored_entries_;
  std::unique_ptr<Halo> halo_;
  std::size_t pattern_hash_ = 0;
  bool is_triangular_ = true;
  bool is_exact_ = true;
};

} // namespace lrfsi
