#include "sweep/chord.h"

#include "sweep/anderson.h"

#include <lrfsi/base/threads.h>
#include <lrfsi/base/timer.h>

#include <cmath>
#include <limits>

namespace lrfsi {
namespace {

constexpr int max_steps = 60;

// Steps in which the best residual must halve.
constexpr int patience = 5;

struct ChordColumn {
  Anderson anderson;
  double last_milestone = std::numeric_limits<double>::infinity();
  int steps_since_milestone = 0;

  bool still_contracts(double residual) {
    if (residual < last_milestone / 2) {
      last_milestone = residual;
      steps_since_milestone = 0;
    }
    return std::isfinite(residual) && steps_since_milestone++ < patience;
  }
};

} // namespace

Vector chord_iteration(const Equations &equations, const FactorizedJacobian &jacobian,
                       const Batch &batch, double tolerance, Matrix &states) {
  const ScopedTimer timer("acceleration");
  equations.impose_dirichlet_values(states, batch.dirichlet_weights);
  Vector best = Vector::Constant(batch.size(), std::numeric_limits<double>::infinity());
  std::vector<ChordColumn> columns(batch.size());
  std::vector<int> active = index_range(0, batch.size());
  Matrix iterates = states; // of the active columns

  for (int step = 0;; ++step) {
    const Batch active_batch = batch.subset(active);
    const Evaluation evaluation = equations.evaluate(iterates, active_batch.coefficients);
    const Vector residuals = equations.relative_norms(evaluation.residuals, active_batch);

    std::vector<int> staying; // places in `active`
    for (int a = 0; a < static_cast<int>(active.size()); ++a) {
      const int j = active[a];
      if (residuals[a] < best[j] && evaluation.is_admissible(a)) {
        best[j] = residuals[a];
        states.col(j) = iterates.col(a);
      }
      if (best[j] > tolerance && columns[j].still_contracts(residuals[a]) && step < max_steps)
        staying.push_back(a);
      else
        columns[j] = {};
    }
    if (staying.empty())
      return best;

    const int n = static_cast<int>(staying.size());
    const Matrix corrections = jacobian.precondition(-evaluation.residuals(Eigen::all, staying));
    Matrix products(Anderson::n_products, n);
    parallel_for(n, [&](int s) {
      products.col(s) = columns[active[staying[s]]].anderson.record(
          iterates.col(staying[s]), corrections.col(s), jacobian.weights());
    });
    equations.communicator().sum_entries(products);
    for (int s = 0; s < n; ++s)
      active[s] = active[staying[s]];
    active.resize(n);
    iterates.resize(Eigen::NoChange, n);
    parallel_for(
        n, [&](int s) { iterates.col(s) = columns[active[s]].anderson.advance(products.col(s)); });
  }
}

} // namespace lrfsi
