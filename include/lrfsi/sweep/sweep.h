#pragma once

#include <lrfsi/lowrank/low_rank_matrix.h>
#include <lrfsi/sweep/interpolant.h>
#include <lrfsi/sweep/parametric_problem.h>

#include <map>
#include <optional>

namespace lrfsi {

enum class SweepMethod { adaptive, cluster_newton, cluster_picard, per_sample };
enum class InnerSolver { gmrest, chebyshevt };

struct SweepSettings {
  SweepMethod method = SweepMethod::adaptive;
  double tolerance = 1e-8; ///< on every sample's relative residual

  // For the cluster methods:
  int clusters = 50;
  int rank = 0; ///< of each cluster's solution; 0: chosen from the tolerance
  InnerSolver inner_solver = InnerSolver::gmrest;

  /// For per_sample: keep a factorization while it contracts, and extrapolate each start.
  bool reuse_factorization = false;
};

/// The solutions of some samples: column j belongs to samples[j].
struct SolutionPiece {
  std::vector<int> samples;
  LowRankMatrix states;

  /// From the adaptive method: the right factor as a function of the parameters, but for its last
  /// columns, which are the problem's Dirichlet weights.
  std::optional<Interpolant> interpolant;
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

  /// From the adaptive method: the largest relative error of each field, as estimated from the
  /// converged samples that are likely to be worst. A small residual can hide a wrong field.
  std::map<std::string, double> error_estimates;

  /// The owned rows of one sample's solution.
  Vector state(int sample) const;

  /// The owned rows of the solution between the samples, where a piece has an interpolant. Unlike
  /// the samples, it is not checked.
  std::optional<Vector> interpolate(const ParametricProblem &problem,
                                    const Vector &parameters) const;

  /// The sum of the ranks of the pieces.
  int rank() const;

  int n_converged() const;
};

/// Solve the problem for all samples, and check each. A sample that fails is marked in the result;
/// it does not stop the others.
SweepResult solve_sweep(const ParametricProblem &problem, const SampleSet &samples,
                        const SweepSettings &settings);

} // namespace lrfsi
