#pragma once

#include "brinkman/flow_matrices.h"

#include <map>

namespace lrfsi {

/// Solves with the Stokes-Brinkman matrix of the mean viscosity, plus a shift times the velocity's
/// mass matrix. There is a solver only for a ladder of shifts, each made when it is first needed.
class StokesSolvers {
public:
  StokesSolvers(const NodalSpace &space, const FlowMatrices &matrices,
                const StochasticSettings &settings);

  /// The rung that is nearest to a shift, and the shift that it has. Rung zero has none.
  int rung_for(double shift) const;
  double shift_of(int rung) const;

  /// An iterative solver stops at this reduction of the residual.
  Matrix solve(int rung, const MatrixView &block, double reduction = 1e-2);

private:
  using Solver = std::function<Matrix(const MatrixView &, double)>;

  Solver make_cahouet_chabard(const SharedMatrix &stokes, double shift) const;

  const NodalSpace &space_;
  const FlowMatrices &matrices_;
  const StochasticSettings &settings_;
  double least_eigenvalue_; ///< about; smaller shifts hardly matter
  double ratio_;
  std::map<int, Solver> solvers_;
};

} // namespace lrfsi
