#pragma once

#include <lrfsi/fsi/problem.h>

namespace lrfsi {

/// Estimates the error that the mesh leaves in each output, from the same sweep on a second level.
/// It assumes that the error at least halves with each refinement. Then the error of an output is
/// at most its change from the next coarser level, or twice its change to the next finer one.
class MeshErrors {
public:
  /// Solves on the coarser level, or on the finer if there is none. Throws SettingError if the case
  /// is not valid there.
  MeshErrors(const FsiSettings &settings, const Communicator &communicator);

  /// As (output, sample), for a step of the run itself. They are not a number for a sample that has
  /// not converged on both levels.
  Matrix of(const Evolution &evolution) const;

private:
  double factor_;
  std::map<int, Matrix> outputs_; // of the second level, by step
};

} // namespace lrfsi
