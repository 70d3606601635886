#include "sweep/solvers/factorized_jacobian.h"

#include "base/assertion.h"
#include "base/memory.h"
#include "base/warnings.h"
#include "linalg/direct/sparse_lu.h"
#include "linalg/multigrid/cycle_polynomial.h"
#include "sweep/solvers/multigrid_support.h"
#include "sweep/solvers/sensitive_stage.h"

#include <lrfsi/krylov/gmres.h>

#include <fmt/core.h>

#include <utility>

namespace lrfsi {
namespace {

// From how many entries on a stage is factorized in single precision. Chord steps do not mind its
// noise. The methods that truncate P^-1 times a block do, since it raises their ranks.
constexpr double most_exact_for_chord = 2e5;
constexpr double most_exact_for_truncation = 1e6;

} // namespace

FactorizedJacobian::FactorizedJacobian(const ParametricProblem &problem,
                                       int n_earlier_factorizations)
    : problem_(problem), n_factorizations_(n_earlier_factorizations) {}

bool FactorizedJacobian::uses_multigrid() const {
  return lrfsi::uses_multigrid(problem_);
}

void FactorizedJacobian::factorize(const SampleJacobian &jacobian, bool is_far_off) {
  is_far_off_ = is_far_off;
  jacobian.read([&](const RowSource &rows) { factorize_rows(rows, most_exact_for_chord); });
}

void FactorizedJacobian::factorize(const SparseMatrix &jacobian) {
  is_far_off_ = false;
  factorize_rows(rows_of(jacobian), most_exact_for_truncation);
}

void FactorizedJacobian::factorize_rows(const RowSource &rows, double most_exact_entries) {
  is_ready_ = is_worn_out_ = false;
  n_samples_served_ = n_steps_served_ = 0;
  ++n_factorizations_;
  kept_norms = {};
  if (uses_multigrid() && try_multigrid(rows)) {
    is_ready_ = true;
    return;
  }
  if (!solver_)
    solver_.emplace(
        is_monolithic_ ? std::vector<int>(problem_.rows().n_owned(), 0) : problem_.stages(),
        [most_exact_entries](int /*stage*/, const std::vector<int> & /*rows*/,
                             const RowPartition &partition) {
          return std::make_unique<SparseLU>(partition, most_exact_entries);
        });
  solver_->factorize(rows);
  is_ready_ = true;
}

// Returns false if the direct solver is to take over. Otherwise a failure counts like that of a
// singular matrix, so that Newton's method tries a smaller load.
bool FactorizedJacobian::try_multigrid(const RowSource &rows) {
  try {
    if (!solver_)
      solver_.emplace(problem_.stages(), problem_.multigrid()->solver_maker());
    solver_->factorize(rows);
    release_freed_memory();
    return true;
  } catch (const SlowMultigrid &error) {
    if (gives_up_multigrid(error.what()))
      return false;
    throw SingularMatrix(fmt::format("multigrid does not converge: {}{}", error.what(),
                                     problem_.multigrid()->can_fall_back()
                                         ? ""
                                         : ", and a direct solver would not fit into the memory"));
  }
}

// Far from a solution the flow can be much wilder than in the end, so a few failures there pass.
bool FactorizedJacobian::gives_up_multigrid(const std::string &reason) {
  constexpr int most_tolerated = 3;
  if (!problem_.multigrid()->can_fall_back() && !is_far_off_)
    warn("multigrid", "multigrid does not converge: " + reason +
                          ". A direct solver would not fit into the memory");
  if (!problem_.multigrid()->can_fall_back() ||
      (is_far_off_ && n_tolerated_failures_++ < most_tolerated))
    return false;
  warn("multigrid", "multigrid does not converge: " + reason + ". The direct solver takes over");
  problem_.multigrid()->is_given_up = true;
  solver_.reset();
  release_freed_memory();
  return true;
}

bool FactorizedJacobian::separate_sensitive_stage() {
  return !std::exchange(has_separated_, true) && unshared_stage() != nullptr;
}

const SensitiveStage *FactorizedJacobian::unshared_stage() const {
  return has_separated_ && is_ready_ && !is_monolithic_ ? problem_.sensitive_stage() : nullptr;
}

StageSolver &FactorizedJacobian::spare_solver(int column) const {
  std::unique_ptr<StageSolver> &solver = spare_solvers_[column];
  if (!solver)
    solver = solver_->make_spare_solver(unshared_stage()->stage());
  return *solver;
}

void FactorizedJacobian::note_steps(int steps) {
  constexpr int factorization_in_steps = 25;
  n_steps_served_ += steps;
  is_worn_out_ = steps * ++n_samples_served_ > factorization_in_steps + n_steps_served_;
}

Vector FactorizedJacobian::solve(const SampleJacobian &jacobian, const Vector &right_hand_side,
                                 double reduction) {
  LRFSI_ASSERT(is_ready_);
  LRFSI_ASSERT(right_hand_side.size() == problem_.rows().n_owned());
  if (solver_->is_exact())
    return precondition(right_hand_side);

  const LinearSystem<BlockSpace> system{
      {problem_.rows().communicator(), weights()},
      [&](const Matrix &x) { return jacobian.times(x, weights()); },
      [&](const Matrix &r) { return precondition(r); },
      right_hand_side};
  SolverControl control;
  control.reduction = reduction;
  control.max_iterations = 40;
  Matrix solution = Matrix::Zero(right_hand_side.size(), 1);
  const SolverReport report = gmres(system, solution, control);
  if (is_monolithic_ || report.residual <= std::max(reduction, 1e-5) * report.initial_residual)
    return solution;

  if (!uses_multigrid()) {
    // The stages are too poor a preconditioner. Put all rows into one stage from now on.
    is_monolithic_ = true;
    solver_.reset();
  } else if (!gives_up_multigrid(
                 fmt::format("{} steps of GMRES are not enough", report.iterations))) {
    return solution;
  }
  factorize(jacobian);
  return solve(jacobian, right_hand_side, reduction);
}

} // namespace lrfsi
