#pragma once

#include <lrfsi/linalg/sparse_matrix.h>

namespace lrfsi {

/// What a stationary problem adds to ParametricProblem if one small stage changes much more with
/// the parameters than the others. Each sample can then get its own factorization of that stage.
class SensitiveStage {
public:
  virtual ~SensitiveStage() = default;

  virtual int stage() const = 0;

  /// A matrix with the pattern of the Jacobian, and nearly its entries in the diagonal block of
  /// that stage. The next call overwrites it.
  virtual const SparseMatrix &jacobian(const Vector &state, const Vector &coefficients) const = 0;
};

} // namespace lrfsi
