#pragma once

#include <lrfsi/lowrank/kronecker_operator.h>

namespace lrfsi {

/// sum_l blocks[k][l] x_l = right_hand_sides[k], for tensor trains x_l of one shape. With one block
/// it should be positive definite. With more, their Galerkin projections on one basis must keep the
/// system regular, as they do for an optimality system.
struct TrainSystem {
  Communicator communicator;
  std::vector<std::vector<KroneckerOperator>> blocks;
  std::vector<TensorTrain> right_hand_sides;

  /// For each x_l, by how much an error in space shows in the residual. They may be left out.
  std::vector<LinearMap> measures = {};

  /// One for the owned rows that only the step in space may change, such as a pressure's, and zero
  /// for the others. The other steps take them as given, and keep room for them in their bases.
  Vector frozen_rows = {};

  /// If given, it may change the directions in space that the other steps are to use: those of the
  /// solution, which are orthonormal, and those of the residual.
  std::function<void(Matrix &, Matrix &)> adapt_directions = {};

  int size() const { return static_cast<int>(blocks.size()); }

  /// Not truncated.
  TensorTrain residual(int row, const std::vector<TensorTrain> &x) const;
};

/// The Galerkin projection of a system on one core, with the bases of the other two. Its unknown
/// has that core of each x_l, side by side.
struct LocalSystem {
  enum Core { time, chaos, space };

  /// What remains of a term on either side of the core. The first core has no left side and the
  /// last no right one. A side that takes in the chaos core has the term's factor there, scale and
  /// all.
  struct Sides {
    Matrix left;
    Matrix right;
  };

  const TrainSystem &system;
  Core core;
  std::vector<std::vector<std::vector<Sides>>> sides; ///< by row, column and term
  Matrix right_hand_side;

  /// One block times one core.
  Matrix apply_block(int row, int column, const MatrixView &x) const;
  Matrix operator()(const Matrix &x) const;
};

/// Improves its second argument, toward a residual of the third in the Frobenius norm. Only for the
/// core in space are the rows spread over the ranks.
using LocalSolver = std::function<void(const LocalSystem &, Matrix &, double)>;

/// The alternating minimal energy method (Dolgov and Savostyanov, 2014), in its block form (Benner,
/// Dolgov, Onwunta and Stoll, 2016): all x_l share the bases, and only the core that is being
/// solved for differs between them. After each solve, the new basis is enriched from the residual.
class Amen {
public:
  /// It starts from zero, with random bases. `system` must outlive it.
  Amen(const TrainSystem &system, LocalSolver solve_local, unsigned seed);

  /// From the core in space to that in time, and back. `accuracy` is the residual to aim at.
  void sweep(double accuracy);

  /// They share their cores in time and chaos.
  const std::vector<TensorTrain> &solution() const { return x_; }

  /// The true norm of each block row's residual.
  const Vector &residual_norms() const { return residual_norms_; }

private:
  void check();
  Matrix space_basis() const;
  void solve_in_space(const Matrix &time, const Matrix &chaos, Matrix cores, double accuracy);

  const TrainSystem &system_;
  LocalSolver solve_local_;
  Matrix sketch_; ///< a random block, through which the inner steps see the residual in space
  std::vector<TensorTrain> x_;
  Vector residual_norms_;
  Matrix residual_directions_;
};

} // namespace lrfsi
