#pragma once

#include "linalg/direct/factors.h"
#include "linalg/multigrid/nodal_matrix.h"
#include "linalg/multigrid/node_levels.h"

namespace lrfsi {

/// What the unknowns of a multigrid are.
struct NodalLayout {
  int n_components;  ///< from 2 to 4
  bool has_pressure; ///< as the last one

  /// A level with no more unknowns is factorized, unless it is the finest.
  int most_coarsest_rows;
};

/// What the smoother adds to the diagonal, to stay stable: a part of the convection in each row,
/// and a part of the diagonal itself (Manteuffel, 1980). The pressure gets neither.
struct SmootherShifts {
  double convection;
  double diagonal;
};

/// A V-cycle for a matrix with the same components at each node, in single precision. A block of
/// vectors has n_components CycleRows for each local node of the finest level.
class VCycle {
public:
  /// `levels` must outlive it. `active` is for all nodes of the finest level.
  static std::unique_ptr<VCycle> create(const NodeLevels &levels, const NodalLayout &layout,
                                        std::vector<ActiveComponents> active);
  virtual ~VCycle() = default;

  virtual const LocalNodes &nodes() const = 0;
  virtual Indices neighbours(int node) const = 0;

  /// Set the matrix to zero. Its block for two local nodes is stored column by column.
  virtual void clear() = 0;
  virtual float *block(int row, int column) = 0;

  /// Make the coarse matrices, and factorize the coarsest. Throws SingularMatrix.
  virtual void coarsen() = 0;

  /// After coarsen(), and again for other shifts.
  virtual void make_smoothers(const SmootherShifts &shifts) = 0;

  /// For each owned node and component, a weight that gives errors a common unit.
  virtual const std::vector<float> &error_weights() const = 0;

  /// x = V b, where V approximates the inverse. Only the first `n_columns` count.
  virtual void apply(const CycleRow *b, int n_columns, CycleRow *x) const = 0;

  /// r = b - A x, where r may be b.
  virtual void residual(const CycleRow *b, CycleRow *x, CycleRow *r) const = 0;

  virtual FactorSize size() const = 0;
};

} // namespace lrfsi
