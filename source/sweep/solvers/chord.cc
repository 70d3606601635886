#include "sweep/solvers/chord.h"

#include "base/assertion.h"
#include "base/lanes.h"
#include "linalg/columns.h"
#include "nonlinear/anderson.h"
#include "sweep/solvers/batch_preconditioner.h"

#include <lrfsi/base/threads.h>
#include <lrfsi/base/timer.h>

#include <cmath>
#include <numeric>
#include <optional>

namespace lrfsi {
namespace {

struct ChordColumn {
  Anderson anderson;
  double last_milestone = HUGE_VAL;
  int steps_since_milestone = 0;

  bool still_contracts(double residual, int patience) {
    if (residual < last_milestone / 2) {
      last_milestone = residual;
      steps_since_milestone = 0;
    }
    return std::isfinite(residual) && steps_since_milestone++ < patience;
  }
};

// Near the aim, a misfit that does not fall is rounding error. A huge one has diverged.
int patience_at(double misfit, const ChordControl &control) {
  const bool is_far = misfit > 1e3 * control.accuracy.residual && misfit < 1e5;
  return std::max(control.patience, is_far ? control.patience_from_afar : 0);
}

// x <- Anderson(x, f) for the columns `places` of `iterates`. The other columns are dropped. All
// columns sum their inner products over the ranks in one reduction.
void advance(const Communicator &communicator, const Vector &weights, Matrix corrections,
             const std::vector<int> &places, const std::vector<Anderson *> &accelerators,
             Matrix &iterates) {
  const int n = static_cast<int>(places.size());
  Matrix products(Anderson::n_products, n);
  parallel_for(n, [&](int s) {
    products.col(s) = accelerators[s]->record(iterates.col(places[s]), corrections.col(s), weights);
  });
  communicator.sum_entries(products);
  parallel_for(n, [&](int s) { accelerators[s]->advance(products.col(s), corrections.col(s)); });
  iterates = std::move(corrections);
}

// Computes misfits from residuals. If fields are watched, that takes the corrections f = -P^-1 r,
// which are kept for the step that follows.
class Gauge {
public:
  Gauge(const Equations &equations, const FactorizedJacobian &jacobian, const Batch &batch,
        const Accuracy &accuracy, const Matrix &states)
      : preconditioner(jacobian, batch),
        jacobian_(jacobian),
        accuracy_(accuracy),
        negligible_(Vector::Zero(batch.size())) {
    if (!accuracy.watches_fields() || !jacobian.is_ready())
      return;
    norms_.emplace(equations, jacobian, batch, states, accuracy.field_error);
    if (accuracy.is_near_rounding)
      negligible_ = rounding_levels(equations, batch, states) / 2;
  }

  const Vector &weights() const { return norms_ ? norms_->weights() : jacobian_.weights(); }

  Vector misfits(const Matrix &residuals, const Vector &residual_norms, const Matrix &iterates,
                 const std::vector<int> &columns) {
    if (!norms_)
      return residual_norms;
    corrections_ = preconditioner.corrections(residuals, columns);
    const Vector errors = norms_->relative(corrections_, iterates).colwise().maxCoeff();
    const Vector left =
        (residual_norms.array() <= negligible_(columns).array()).select(0, residual_norms);
    return left.cwiseMax(accuracy_.residual_for_error() * errors);
  }

  // f = -P^-1 r for the columns `places` of the residuals that were last given to `misfits`.
  // They belong to these `columns` of the batch.
  Matrix corrections(const Matrix &residuals, const std::vector<int> &places,
                     const std::vector<int> &columns) const {
    if (norms_)
      return columns_of(corrections_, places);
    if (static_cast<Eigen::Index>(places.size()) == residuals.cols())
      return preconditioner.corrections(residuals, columns);
    return preconditioner.corrections(columns_of(residuals, places), columns);
  }

  BatchPreconditioner preconditioner;

private:
  const FactorizedJacobian &jacobian_;
  Accuracy accuracy_;
  Vector negligible_;
  std::optional<FieldNorms> norms_;
  Matrix corrections_;
};

ChordResult iterate_together(const Equations &equations, const FactorizedJacobian &jacobian,
                             const Batch &batch, const ChordControl &control, Matrix &states) {
  equations.impose_dirichlet_values(states, batch.dirichlet_weights);
  Gauge gauge(equations, jacobian, batch, control.accuracy, states);
  ChordResult result{Vector::Constant(batch.size(), HUGE_VAL), Eigen::VectorXi::Zero(batch.size())};
  std::vector<ChordColumn> columns(batch.size());
  std::vector<int> active = index_range(0, batch.size());
  Matrix iterates = columns_of(states, active);
  for (int step = 0;; ++step) {
    // r_j = g(x_j, mu_j). Keep each column's best admissible iterate in `states`.
    const Batch active_batch = batch.subset(active);
    const Evaluation evaluation = equations.evaluate(iterates, active_batch);
    const Vector norms = equations.relative_norms(evaluation.residuals, active_batch);
    const double aim = control.accuracy.residual *
                       std::max(control.fraction, step == 0 ? control.fraction_at_start : 0);
    for (int a = 0; a < active_batch.size(); ++a)
      if (norms[a] > aim && gauge.preconditioner.renew(active[a], iterates.col(a), norms[a]))
        columns[active[a]].anderson = {};
    const Vector misfits = gauge.misfits(evaluation.residuals, norms, iterates, active);
    parallel_for(active_batch.size(), [&](int a) {
      if (misfits[a] < result.misfits[active[a]] && evaluation.is_admissible(a)) {
        result.misfits[active[a]] = misfits[a];
        states.col(active[a]) = iterates.col(a);
      }
    });
    equations.report_residual(result.misfits.maxCoeff());
    if (step == 0)
      result.worst_start = misfits.maxCoeff();

    // Choose the columns that go on.
    std::vector<int> places;
    std::vector<Anderson *> accelerators;
    for (int a = 0; a < active_batch.size(); ++a) {
      const int j = active[a];
      if (result.misfits[j] > aim &&
          columns[j].still_contracts(misfits[a], patience_at(misfits[a], control)) &&
          step < control.most_steps && jacobian.is_ready()) {
        active[places.size()] = j;
        places.push_back(a);
        accelerators.push_back(&columns[j].anderson);
        ++result.steps[j];
      }
    }
    if (places.empty())
      return result;
    active.resize(places.size());
    // x_j <- Anderson(x_j, -P^-1 r_j)
    advance(equations.communicator(), gauge.weights(),
            gauge.corrections(evaluation.residuals, places, active), places, accelerators,
            iterates);
  }
}

Matrix estimate_together(const Equations &equations, const FactorizedJacobian &jacobian,
                         const Batch &batch, const Matrix &states, double bound,
                         bool may_stop_early) {
  constexpr int fewest_steps = 3;
  constexpr int most_steps = 8;
  const std::vector<int> all = index_range(0, batch.size());
  BatchPreconditioner preconditioner(jacobian, batch);
  for (const int j : all)
    preconditioner.renew(j, states.col(j), /*residual=*/0); // they are solutions
  const auto corrections_at = [&](const Matrix &iterates) {
    return preconditioner.corrections(equations.evaluate(iterates, batch).residuals, all);
  };
  const Matrix corrections = corrections_at(states);
  if (may_stop_early)
    if (Matrix errors = FieldNorms(equations).relative(corrections, states);
        errors.maxCoeff() <= bound / 10)
      return errors;

  const FieldNorms norms(equations, jacobian, batch, states, bound);
  std::vector<Anderson> columns(batch.size());
  std::vector<Anderson *> accelerators(columns.size());
  std::iota(accelerators.begin(), accelerators.end(), columns.data());
  Matrix iterates = columns_of(states, all);
  for (int step = 1;; ++step) {
    advance(equations.communicator(), norms.weights(),
            step == 1 ? corrections : corrections_at(iterates), all, accelerators, iterates);
    if (step < fewest_steps)
      continue;
    // With a poor factorization, the first steps may find only a small part of the error.
    Matrix errors = norms.relative(iterates - states, states);
    if (may_stop_early || step == most_steps || errors.maxCoeff() <= bound / 30 ||
        errors.maxCoeff() > 100 * bound)
      return errors;
  }
}

// A column in an iteration takes the memory of some twenty states. So on a large mesh, fewer go
// together.
std::vector<std::vector<int>> in_slices(const Equations &equations, int n_columns) {
  const int n_rows = equations.problem().rows().n_rows();
  const int width = n_rows > 2'000'000 ? n_lanes : n_rows > 300'000 ? 2 * n_lanes : n_columns;
  std::vector<std::vector<int>> slices;
  for (int first = 0; first < n_columns; first += width)
    slices.push_back(index_range(first, std::min(width, n_columns - first)));
  return slices;
}

} // namespace

ChordResult chord_iteration(const Equations &equations, const FactorizedJacobian &jacobian,
                            const Batch &batch, const ChordControl &control, Matrix &states) {
  LRFSI_ASSERT(states.rows() == equations.n_owned() && states.cols() == batch.size());
  const ScopedTimer timer("acceleration");
  const std::vector<std::vector<int>> slices = in_slices(equations, batch.size());
  if (slices.size() == 1)
    return iterate_together(equations, jacobian, batch, control, states);
  ChordResult all{Vector(batch.size()), Eigen::VectorXi(batch.size())};
  for (const std::vector<int> &slice : slices) {
    Matrix some = columns_of(states, slice);
    const ChordResult result =
        iterate_together(equations, jacobian, batch.subset(slice), control, some);
    states.middleCols(slice.front(), some.cols()) = some;
    all.misfits(slice) = result.misfits;
    all.steps(slice) = result.steps;
    all.worst_start = std::max(all.worst_start, result.worst_start);
  }
  return all;
}

Vector misfits_of(const Equations &equations, const FactorizedJacobian &jacobian,
                  const Batch &batch, const Accuracy &accuracy, const Matrix &states) {
  const Matrix residuals = equations.evaluate(states, batch).residuals;
  return Gauge(equations, jacobian, batch, accuracy, states)
      .misfits(residuals, equations.relative_norms(residuals, batch), states,
               index_range(0, batch.size()));
}

Matrix estimate_field_errors(const Equations &equations, const FactorizedJacobian &jacobian,
                             const Batch &batch, const Matrix &states, double bound,
                             bool may_stop_early) {
  LRFSI_ASSERT(jacobian.is_ready());
  const ScopedTimer timer("acceleration");
  Matrix errors(equations.fields().size(), batch.size());
  for (const std::vector<int> &slice : in_slices(equations, batch.size()))
    errors(Eigen::all, slice) = estimate_together(equations, jacobian, batch.subset(slice),
                                                  columns_of(states, slice), bound, may_stop_early);
  return errors;
}

} // namespace lrfsi
