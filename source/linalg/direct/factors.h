#pragma once

#include "linalg/block_scales.h"
#include "linalg/compressed_rows.h"

#include <lrfsi/linalg/row_partition.h>

#include <memory>

namespace lrfsi {

/// What the last factorization took, on all ranks together.
struct FactorSize {
  double operations = 0;
  double entries = 0;
};

/// The LU factors, in one precision, of matrices that share one pattern. They are not scaled: the
/// caller equilibrates the matrix, as SparseLU does.
class Factors {
public:
  enum class Precision { single, full };

  virtual ~Factors() = default;

  /// `values` follow the order of the pattern. Throws SingularMatrix.
  virtual void factorize(const Vector &values) = 0;

  /// Overwrite `block` with after(A^-1 before(block)).
  virtual void solve(const BlockScales &before, const BlockScales &after, Matrix &block) = 0;

  virtual FactorSize size() const = 0;
};

} // namespace lrfsi
