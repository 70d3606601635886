#include "sweep/chord.h"

#include "sweep/anderson.h"

#include <lrfsi/base/threads.h>
#include <lrfsi/base/timer.h>

#include <cmath>
#include <numeric>

namespace lrfsi {
namespace {

constexpr int max_steps = 60;

// Steps in which the best residual must halve.
constexpr int patience = 5;

struct ChordColumn {
  Anderson anderson;
  double last_milestone = HUGE_VAL;
  int steps_since_milestone = 0;

  bool still_contracts(double residual) {
    if (residual < last_milestone / 2) {
      last_milestone = residual;
      steps_since_milestone = 0;
    }
    return std::isfinite(residual) && steps_since_milestone++ < patience;
  }
};

// One step for the columns `places` of `iterates`, which then holds these alone.
void advance(const Equations &equations, const FactorizedJacobian &jacobian,
             const Matrix &residuals, const std::vector<int> &places,
             const std::vector<Anderson *> &accelerators, Matrix &iterates) {
  const int n = static_cast<int>(places.size());
  Matrix corrections(residuals.rows(), n);
  parallel_for(n, [&](int s) { corrections.col(s) = -residuals.col(places[s]); });
  corrections = jacobian.precondition(corrections);
  Matrix products(Anderson::n_products, n);
  parallel_for(n, [&](int s) {
    products.col(s) =
        accelerators[s]->record(iterates.col(places[s]), corrections.col(s), jacobian.weights());
  });
  equations.communicator().sum_entries(products);
  parallel_for(n, [&](int s) { corrections.col(s) = accelerators[s]->advance(products.col(s)); });
  iterates = std::move(corrections);
}

} // namespace

ChordResult chord_iteration(const Equations &equations, const FactorizedJacobian &jacobian,
                            const Batch &batch, const ChordControl &control, Matrix &states) {
  const ScopedTimer timer("acceleration");
  equations.impose_dirichlet_values(states, batch.dirichlet_weights);
  ChordResult result{Vector::Constant(batch.size(), HUGE_VAL), Eigen::VectorXi::Zero(batch.size())};
  std::vector<ChordColumn> columns(batch.size());
  std::vector<int> active = index_range(0, batch.size());
  Matrix iterates = states; // of the active columns

  for (int step = 0;; ++step) {
    const Batch active_batch = batch.subset(active);
    const Evaluation evaluation = equations.evaluate(iterates, active_batch);
    const Vector residuals = equations.relative_norms(evaluation.residuals, active_batch);
    parallel_for(active_batch.size(), [&](int a) {
      if (residuals[a] < result.residuals[active[a]] && evaluation.is_admissible(a)) {
        result.residuals[active[a]] = residuals[a];
        states.col(active[a]) = iterates.col(a);
      }
    });

    const double aim = std::max(control.tolerance, step == 0 ? control.tolerance_at_start : 0);
    std::vector<int> places;
    std::vector<Anderson *> accelerators;
    for (int a = 0; a < active_batch.size(); ++a) {
      const int j = active[a];
      if (result.residuals[j] > aim && columns[j].still_contracts(residuals[a]) &&
          step < max_steps && jacobian.is_ready()) {
        active[places.size()] = j;
        places.push_back(a);
        accelerators.push_back(&columns[j].anderson);
        ++result.steps[j];
      }
    }
    if (places.empty())
      return result;
    active.resize(places.size());
    advance(equations, jacobian, evaluation.residuals, places, accelerators, iterates);
  }
}

Matrix chord_steps(const Equations &equations, const FactorizedJacobian &jacobian,
                   const Batch &batch, Matrix states) {
  const ScopedTimer timer("acceleration");
  std::vector<Anderson> columns(batch.size());
  std::vector<Anderson *> accelerators(columns.size());
  std::iota(accelerators.begin(), accelerators.end(), columns.data());
  for (int step = 0; step < 3; ++step)
    advance(equations, jacobian, equations.evaluate(states, batch).residuals,
            index_range(0, batch.size()), accelerators, states);
  return states;
}

} // namespace lrfsi
