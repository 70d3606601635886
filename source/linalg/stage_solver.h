#pragma once

#include "linalg/direct/factors.h"

namespace lrfsi {

/// Consecutive owned rows of one stage's diagonal block. The columns are global numbers within the
/// stage, rising in each row.
struct StageRows {
  int first = 0; ///< counted from the first owned row of the stage
  CompressedRows pattern;
  std::vector<double> values;
};

/// Solves with the diagonal block of one stage of a StagedSolver. It is a fixed linear map, and at
/// least a good preconditioner.
class StageSolver {
public:
  virtual ~StageSolver() = default;

  /// Get ready for the rows of a new matrix.
  virtual void begin() = 0;

  /// Take some of them. Threads may call it at once.
  virtual void take(const StageRows &rows) = 0;

  /// After each row has been taken once. Throws SingularMatrix.
  virtual void factorize() = 0;

  /// Overwrite a block of right-hand sides with the solutions.
  virtual void solve(Matrix &block) const = 0;

  /// Whether it is accurate to the rounding errors of double precision.
  virtual bool is_exact() const = 0;

  virtual FactorSize size() const = 0;

  /// Of multigrid, in each solve.
  virtual int n_cycles() const { return 0; }
};

} // namespace lrfsi
