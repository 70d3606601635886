#include "linalg/staged_solver.h"

#include "base/all_threads.h"
#include "base/assertion.h"
#include "linalg/direct/sparse_lu.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/timer.h>

#include <algorithm>

namespace lrfsi {
namespace {

void solve_each(const StageSolver &shared, const std::vector<const StageSolver *> &own,
                Matrix &block) {
  for (int j = 0; j < block.cols(); ++j) {
    Matrix column = block.col(j);
    (own[j] != nullptr ? *own[j] : shared).solve(column);
    block.col(j) = column;
  }
}

} // namespace

// The entries that tie some rows of a stage to earlier stages. Few rows have any.
struct StagedSolver::Coupling {
  std::vector<int> rows; // within the stage
  CompressedRows pattern;
  std::vector<double> values;

  // b <- b - coupling * x
  void subtract(const double *x, double *b) const {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      double sum = 0;
      for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k)
        sum += values[k] * x[pattern.columns[k]];
      b[rows[i]] -= sum;
    }
  }
};

struct StagedSolver::Stage {
  std::vector<int> rows;
  int first_number = 0;
  std::unique_ptr<StageSolver> solver;
  std::vector<Coupling> couplings; // from each chunk of the matrix
};

// About the entries of one chunk.
struct StagedSolver::Findings {
  bool has_ignored = false;
  bool is_finite = true;
};

StagedSolver::StagedSolver(std::vector<int> stages, SolverMaker make_solver)
    : stage_of_row_(std::move(stages)), make_solver_(std::move(make_solver)) {}
StagedSolver::StagedSolver(StagedSolver &&other) noexcept = default;
StagedSolver &StagedSolver::operator=(StagedSolver &&other) noexcept = default;
StagedSolver::~StagedSolver() = default;

void StagedSolver::make_stages(const Communicator &communicator) {
  const int n_owned = static_cast<int>(stage_of_row_.size());
  LRFSI_ASSERT(n_owned == 0 || *std::min_element(stage_of_row_.begin(), stage_of_row_.end()) >= 0);
  const int last_stage =
      n_owned > 0 ? *std::max_element(stage_of_row_.begin(), stage_of_row_.end()) : 0;
  std::vector<Stage> stages(static_cast<int>(communicator.max(last_stage)) + 1);
  for (int i = 0; i < n_owned; ++i)
    stages[stage_of_row_[i]].rows.push_back(i);
  for (int s = 0; s < static_cast<int>(stages.size()); ++s) {
    Stage &stage = stages[s];
    const RowPartition partition(communicator, static_cast<int>(stage.rows.size()));
    stage.first_number = partition.first();
    stage.solver = make_solver_ ? make_solver_(s, stage.rows, partition)
                                : std::make_unique<SparseLU>(partition);
  }
  stages_ = std::move(stages);
}

// Nothing is to be done if the last matrix has read the same rows.
void StagedSolver::find_places(const Halo &halo) {
  std::vector<int> read_rows(halo.size());
  bool is_known = halo_ && halo_->size() == halo.size();
  for (int local = 0; local < halo.size(); ++local) {
    read_rows[local] = halo.global_index(local);
    is_known = is_known && halo_->global_index(local) == read_rows[local];
  }
  if (!halo.rows().communicator().any(!is_known))
    return;
  halo_ = std::make_unique<Halo>(halo.rows(), std::move(read_rows));
  Matrix owned(halo.rows().n_owned(), 2);
  for (int s = 0; s < n_stages(); ++s) {
    int number = stages_[s].first_number;
    for (const int i : stages_[s].rows)
      owned.row(i) << s, number++;
  }
  Matrix storage;
  const MatrixView all = halo.extend(owned, storage);
  places_.resize(halo.size());
  for (int local = 0; local < halo.size(); ++local)
    places_[local] = {static_cast<int>(all(local, 0)), static_cast<int>(all(local, 1))};
}

// Deal out the entries of a chunk to the stages' solvers and couplings.
StagedSolver::Findings StagedSolver::split(int index, const RowChunk &chunk) {
  thread_local StageRows block;
  const auto &[starts, columns, values] = chunk.entries;
  Findings findings;
  findings.is_finite =
      std::isfinite(0 * Vector::Map(values + starts[0], starts[chunk.count] - starts[0]).sum());
  for (int s = 0; s < n_stages(); ++s) {
    Stage &stage = stages_[s];
    Coupling &coupling = stage.couplings[index] = {};
    auto row = std::lower_bound(stage.rows.begin(), stage.rows.end(), chunk.first);
    block.first = static_cast<int>(row - stage.rows.begin());
    block.pattern.starts.resize(1);
    block.pattern.columns.clear();
    block.values.clear();
    for (; row != stage.rows.end() && *row < chunk.first + chunk.count; ++row) {
      for (int k = starts[*row - chunk.first], end = starts[*row - chunk.first + 1]; k < end; ++k)
        if (const Place place = places_[columns[k]]; place.stage == s) {
          block.pattern.columns.push_back(place.number);
          block.values.push_back(values[k]);
        } else if (place.stage > s) {
          findings.has_ignored = findings.has_ignored || values[k] != 0;
        } else if (values[k] != 0) {
          coupling.pattern.columns.push_back(columns[k]);
          coupling.values.push_back(values[k]);
        }
      block.pattern.end_row();
      if (static_cast<int>(coupling.values.size()) > coupling.pattern.n_entries()) {
        coupling.rows.push_back(static_cast<int>(row - stage.rows.begin()));
        coupling.pattern.end_row();
      }
    }
    stage.solver->take(block);
  }
  return findings;
}

void StagedSolver::factorize(const RowSource &matrix) {
  const ScopedTimer timer("factorization");
  const Communicator &communicator = matrix.halo.rows().communicator();
  LRFSI_ASSERT(static_cast<int>(stage_of_row_.size()) == matrix.halo.rows().n_owned());
  if (stages_.empty())
    make_stages(communicator);
  find_places(matrix.halo);
  for (Stage &stage : stages_) {
    stage.couplings.resize(matrix.n_chunks);
    stage.solver->begin();
  }
  std::vector<Findings> findings(matrix.n_chunks);
  column_norms_ = read_rows(
      matrix, [&](int index, const RowChunk &chunk) { findings[index] = split(index, chunk); });
  if (communicator.any(
          !std::all_of(findings.begin(), findings.end(), std::mem_fn(&Findings::is_finite))))
    throw SingularMatrix("the matrix has an entry that is not finite");
  is_exact_ = is_triangular_ = !communicator.any(
      std::any_of(findings.begin(), findings.end(), std::mem_fn(&Findings::has_ignored)));
  for (Stage &stage : stages_) {
    stage.solver->factorize();
    is_exact_ = is_exact_ && stage.solver->is_exact();
  }
}

std::unique_ptr<StageSolver> StagedSolver::make_spare_solver(int stage) const {
  return std::make_unique<SparseLU>(
      RowPartition(halo_->rows().communicator(), static_cast<int>(rows_of(stage).size())));
}

void StagedSolver::factorize_stage(int stage, const SparseMatrix &matrix,
                                   StageSolver &solver) const {
  const ScopedTimer timer("factorization");
  const auto &[starts, columns, values] = matrix.owned_rows();
  StageRows block;
  for (const int row : rows_of(stage)) {
    for (int k = starts[row]; k < starts[row + 1]; ++k)
      if (const Place place = places_[columns[k]]; place.stage == stage) {
        block.pattern.columns.push_back(place.number);
        block.values.push_back(values[k]);
      }
    block.pattern.end_row();
  }
  solver.begin();
  solver.take(block);
  solver.factorize();
}

int StagedSolver::n_stages() const {
  return static_cast<int>(stages_.size());
}

const std::vector<int> &StagedSolver::rows_of(int stage) const {
  LRFSI_ASSERT(0 <= stage && stage < n_stages());
  return stages_[stage].rows;
}

Matrix StagedSolver::solve_stage(int stage, Matrix block) const {
  LRFSI_ASSERT(block.cols() == 0 ||
               block.rows() == static_cast<Eigen::Index>(rows_of(stage).size()));
  const ScopedTimer timer("triangular solves");
  if (block.cols() > 0)
    stages_[stage].solver->solve(block);
  return block;
}

FactorSize StagedSolver::size() const {
  FactorSize sum;
  for (const Stage &stage : stages_) {
    sum.operations += stage.solver->size().operations;
    sum.entries += stage.solver->size().entries;
  }
  return sum;
}

int StagedSolver::most_cycles() const {
  int most = 0;
  for (const Stage &stage : stages_)
    most = std::max(most, stage.solver->n_cycles());
  return most;
}

// A stage reads only those rows of x that earlier ones have set.
Matrix StagedSolver::solve(const MatrixView &block, double factor, const OwnSolvers *own) const {
  LRFSI_ASSERT(block.cols() == 0 ||
               block.rows() == static_cast<Eigen::Index>(stage_of_row_.size()));
  const ScopedTimer timer("triangular solves");
  const int n_columns = static_cast<int>(block.cols());
  Matrix x(block.rows(), n_columns);
  if (n_columns == 0)
    return x;
  Matrix storage;
  for (const Stage &stage : stages_) {
    const MatrixView known = halo_->extend(x, storage);
    const std::vector<int> &rows = stage.rows;
    Matrix part(rows.size(), n_columns);
    parallel_for_without_blas(n_columns, [&](int j) {
      const double *b = block.col(j).data();
      double *reduced = part.col(j).data();
      for (std::size_t i = 0; i < rows.size(); ++i)
        reduced[i] = factor * b[rows[i]];
      for (const Coupling &coupling : stage.couplings)
        coupling.subtract(known.col(j).data(), reduced);
    });
    if (own != nullptr && &stage == &stages_[own->stage])
      solve_each(*stage.solver, own->by_column, part);
    else
      stage.solver->solve(part);
    parallel_for_without_blas(n_columns, [&](int j) {
      const double *solved = part.col(j).data();
      double *column = x.col(j).data();
      for (std::size_t i = 0; i < rows.size(); ++i)
        column[rows[i]] = solved[i];
    });
  }
  return x;
}

} // namespace lrfsi
