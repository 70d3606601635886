#pragma once

#include "lowrank/growing_basis.h"
#include "sweep/solvers/newton.h"
#include "sweep/sweep_context.h"

namespace lrfsi {

/// The factors U V^T of one cluster while they are being built. U is a basis that grows as needed,
/// and each sample has a row of V, its coordinates. In the end they are stored as a SolutionPiece.
class ClusterFactors {
public:
  /// The basis is orthonormal in a weighted norm, in which an error is about as large as the
  /// residual that it causes for any of `samples`, near the state `typical`. If `accuracy` watches
  /// the fields, the weights also reflect the relative error of each field.
  ClusterFactors(SweepContext &context, const std::vector<int> &samples, const Vector &typical,
                 const Accuracy &accuracy);

  GrowingBasis &basis() { return basis_; }

  /// Give samples their coordinates in the basis, a column each.
  void set_coordinates(const std::vector<int> &samples, const Matrix &coordinates);

  /// Give samples their states, a column each, and enlarge the basis to hold them. The compression
  /// may use a twentieth of the gap between a sample's relative residual and the tolerance. If
  /// rounding in U V^T alone would push a sample over the tolerance, it is stored on its own.
  void set_states(const std::vector<int> &samples, const Matrix &states, const Vector &residuals);

  void remove(int sample);
  std::vector<int> samples() const;

  /// The states as they will be stored.
  Matrix states(const std::vector<int> &samples) const;

  /// Check the samples that were set since the last check, and return those that have not
  /// converged or whose residual is above the tolerance.
  std::vector<int> check();

  /// Check the remaining samples, and hand the factors to the context. Nothing may follow.
  void store(std::optional<Interpolant> interpolant = std::nullopt);

private:
  Matrix coordinates_of(const std::vector<int> &samples) const;

  SweepContext &context_;
  GrowingBasis basis_;
  std::map<int, Vector> coordinates_;
  std::vector<int> unchecked_;
};

/// Takes solutions one by one and compresses them. It stores its factors and begins new ones when
/// the rank reaches a limit, or when a checkpoint is due.
class SampleCollector {
public:
  explicit SampleCollector(SweepContext &context) : context_(context) {}

  /// Run `solve_all`, which calls `add`. What it has added is stored even if it is interrupted.
  void collect(const std::function<void()> &solve_all);
  void add(int sample, const SingleSolution &solution);

private:
  void flush();

  SweepContext &context_;
  std::chrono::steady_clock::time_point last_store_ = std::chrono::steady_clock::now();
  std::optional<ClusterFactors> factors_;
};

} // namespace lrfsi
