#pragma once

#include <lrfsi/lowrank/low_rank_matrix.h>
#include <lrfsi/sweep/parametric_problem.h>
#include <lrfsi/sweep/sample_set.h>

#include <map>

namespace lrfsi {

enum class SweepMethod { cluster_newton, cluster_picard, per_sample };
enum class InnerSolver { gmrest, chebyshevt };

struct SweepSettings {
  SweepMethod method = SweepMethod::cluster_newton;
  double tolerance = 1e-8; ///< on every sample's relative residual

  // For the cluster methods:
  int clusters = 50;
  int rank = 0; ///< of each cluster's solution; 0: chosen from the tolerance
  InnerSolver inner_solver = InnerSolver::gmrest;
};

/// The solutions of some samples: column j belongs to samples[j].
struct SolutionPiece {
  std::vector<int> samples;
  LowRankMatrix states;
};

struct SweepResult {
  std::vector<SolutionPiece> pieces; ///< each sample is in exactly one

  // For each sample, computed from its solution as stored:
  Vector residuals; ///< |g(x)| / |g(x_D)| over the rows that are not prescribed
  Vector margins;   ///< see Evaluation; infinite if the problem has none
  Matrix outputs;
  std::vector<bool> converged;

  std::map<int, std::string> failures; ///< why a sample did not converge, where that is known
  int factorizations = 0;

  /// The owned rows of one sample's solution.
  Vector state(int sample) const;

  /// The sum of the ranks of the pieces.
  int rank() const;

  int n_converged() const;
};

/// Solve the problem for all samples, and check each. A sample that fails is marked in the result;
/// it does not stop the others.
SweepResult solve_sweep(const ParametricProblem &problem, const SampleSet &samples,
                        const SweepSettings &settings);

} // namespace lrfsi
