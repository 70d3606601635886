#pragma once

#include "lowrank/growing_basis.h"
#include "sweep/newton.h"
#include "sweep/sweep_context.h"

#include <optional>

namespace lrfsi {

/// Compresses solutions that arrive one by one into pieces of low rank, which it hands to the
/// context. What it drops is a small part of what a solution has to spare below the tolerance.
class PieceBuilder {
public:
  explicit PieceBuilder(SweepContext &context) : context_(context) {}

  void add(int sample, const SingleSolution &solution);

  /// Hand over what is left. Call it at the end.
  void flush();

private:
  Vector weights_for_all_samples() const;

  SweepContext &context_;
  std::optional<GrowingBasis> basis_;
  std::vector<int> samples_;
  std::vector<Vector> coordinates_;
};

} // namespace lrfsi
