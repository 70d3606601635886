#pragma once

#include "linalg/row_source.h"
#include "linalg/stage_solver.h"

#include <memory>
#include <vector>

namespace lrfsi {

/// Solves A x = b by block forward substitution. Each unknown belongs to a stage, and for the
/// stages s = 0, 1, ... in turn
///
///   A_ss x_s = b_s - sum_{t < s} A_st x_t.
///
/// Each diagonal block A_ss has its own solver, which is far cheaper than one for the whole
/// matrix. The blocks A_st with t > s are ignored. If they are zero and the stages' solvers exact,
/// this is a direct solver, and otherwise a preconditioner.
class StagedSolver {
public:
  /// Makes the solver of a stage, from its number, its owned rows and how it is spread over the
  /// ranks.
  using SolverMaker = std::function<std::unique_ptr<StageSolver>(
      int stage, const std::vector<int> &rows, const RowPartition &partition)>;

  /// The stage of each owned row, from 0. Without `make_solver`, each stage gets a SparseLU.
  explicit StagedSolver(std::vector<int> stages, SolverMaker make_solver = {});
  StagedSolver(StagedSolver &&other) noexcept;
  StagedSolver &operator=(StagedSolver &&other) noexcept;
  ~StagedSolver();

  /// Throws SingularMatrix.
  void factorize(const RowSource &matrix);
  void factorize(const SparseMatrix &matrix) { factorize(lrfsi::rows_of(matrix)); }

  /// Of the last matrix, as SparseMatrix::column_norms.
  const Vector &column_norms() const { return column_norms_; }

  /// Whether the ignored blocks of the last matrix were zero.
  bool is_triangular() const { return is_triangular_; }

  /// Whether they were, and the solvers of all stages are exact too.
  bool is_exact() const { return is_exact_; }

  /// Solvers that take the place of one stage's, each for one column of a block. Null keeps it.
  struct OwnSolvers {
    int stage;
    std::vector<const StageSolver *> by_column;
  };

  /// A new solver for a stage, and its factorization for that stage's diagonal block of another
  /// `matrix`, which has the halo of the last. The latter throws SingularMatrix.
  std::unique_ptr<StageSolver> make_spare_solver(int stage) const;
  void factorize_stage(int stage, const SparseMatrix &matrix, StageSolver &solver) const;

  /// Returns x for each column b of `block`, times `factor`.
  Matrix solve(const MatrixView &block, double factor = 1, const OwnSolvers *own = nullptr) const;

  int n_stages() const;

  /// The rows of a stage on this rank, counted from the first owned row.
  const std::vector<int> &rows_of(int stage) const;

  /// Returns A_ss^-1 block, for a block that has only those rows.
  Matrix solve_stage(int stage, Matrix block) const;

  FactorSize size() const;

  /// The most multigrid cycles that one stage takes in a solve.
  int most_cycles() const;

private:
  struct Coupling;
  struct Stage;
  struct Findings;

  // Of an unknown: its stage, and its global number within that.
  struct Place {
    int stage;
    int number;
  };

  void make_stages(const Communicator &communicator);
  void find_places(const Halo &halo);
  Findings split(int index, const RowChunk &chunk);

  std::vector<int> stage_of_row_;
  SolverMaker make_solver_;
  std::vector<Stage> stages_;
  std::unique_ptr<Halo> halo_;
  std::vector<Place> places_; // of the rows of the halo
  Vector column_norms_;
  bool is_triangular_ = true;
  bool is_exact_ = true;
};

} // namespace lrfsi
