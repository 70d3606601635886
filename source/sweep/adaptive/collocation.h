#pragma once

#include "lowrank/growing_basis.h"
#include "sweep/solvers/factorized_jacobian.h"
#include "sweep/sweep_context.h"

#include <lrfsi/sweep/interpolant.h>

#include <map>
#include <optional>

// Stochastic collocation on a dimension-adaptive sparse grid (Gerstner and Griebel, 2003; Chkifa,
// Cohen and Schwab, 2014). On a box, the solution is interpolated as
//
//   x(mu) = U sum_k s_k L_k(mu) + x_D(mu).
//
// L_k is the hierarchical Lagrange polynomial of node k (lrfsi/sweep/interpolant.h). It vanishes at
// the nodes of lower levels, so a new node leaves the earlier terms as they are. Its surplus U s_k
// is the solution at the node minus the value there of the polynomial so far.
//
// The grid grows by blocks of nodes, where a block is given by one level on each axis. Level 0 is
// the centre, and each further level adds two points to its axis. A predecessor of a block is one
// level lower on one axis, and a block is needed if any of its nodes is. Each round:
// 1. Take the blocks whose predecessors on all axes were needed.
// 2. Evaluate the residual of the present polynomial at their nodes. A node where it is small
//    enough is not needed, and costs no solve.
// 3. Solve at the other nodes by chord steps (chord.h), started from the polynomial.
// 4. Enlarge U to hold their surpluses, and add them to the polynomial.

namespace lrfsi {

/// Builds the polynomial on one box. Its values are coordinates in `basis`, without the Dirichlet
/// values. All nodes use the same factorization, `jacobian`.
class Collocation {
public:
  /// `resolved`: the polynomial is accurate. `unresolved`: it would need too many nodes.
  /// `too_wide`: the box must be halved, because the chord steps fail at a node or an axis has run
  /// out of levels. `hopeless`: it converges so slowly that it would need many times too many
  /// nodes.
  enum class Outcome { resolved, unresolved, too_wide, hopeless };

  /// `centre` is the solution in the middle of the box.
  Collocation(const Equations &equations, const FactorizedJacobian &jacobian, GrowingBasis &basis,
              const ParameterBox &box, const Vector &centre, const Accuracy &accuracy);

  /// Add nodes until the residual at those left out is well below the tolerance. It stays
  /// unresolved if that needs more than `max_nodes`. Only if it `may_give_up` can it be hopeless.
  Outcome refine(int max_nodes, bool may_give_up, SweepContext &progress);

  /// Whether the last round has gained nothing, since the polynomial is as good as the rounding
  /// errors at its nodes allow. More nodes would only amplify those.
  bool has_reached_noise() const;

  /// Reopen the blocks that seemed not to matter, and be stricter from now on.
  void tighten();

  /// After `too_wide`: the parameter whose range should be halved.
  int hardest_parameter() const { return hardest_parameter_; }

  /// Shrink the basis to what the tolerance needs. No node can be added afterwards.
  void compress();

  const Interpolant &interpolant() const { return interpolant_; }

private:
  using Levels = std::vector<int>;

  struct Round {
    double n_nodes = 0;     ///< of the polynomial after it
    double worst_start = 0; ///< the largest misfit of the polynomial before it, at its nodes
  };

  std::vector<Levels> next_blocks() const;
  double nodes_to_expect() const;
  double above_noise(double fraction, double times_noise) const;
  std::optional<Eigen::VectorXi> add_needed_nodes(const Eigen::MatrixXi &nodes,
                                                  std::vector<int> &added);
  void append(const Eigen::MatrixXi &nodes, Matrix changes, const Vector &reference_norms);
  int hardest_among(const Eigen::VectorXi &node) const;

  const Equations &equations_;
  const FactorizedJacobian &jacobian_;
  GrowingBasis &basis_;
  Accuracy accuracy_;
  double fraction_left_out_; ///< of the accuracy; a node with a smaller misfit is not needed
  Interpolant interpolant_;
  Vector reference_norms_;            ///< of the nodes
  std::map<Levels, bool> is_needed_;  ///< for each block that was looked at
  std::vector<int> steps_along_axis_; ///< the most chord steps that a node on the axis took
  int hardest_parameter_ = 0;
  std::vector<Round> rounds_;
};

} // namespace lrfsi
