#pragma once

#include <lrfsi/linalg/dense.h>

// The product of a block and a small matrix, such as that of a basis and some coordinates. A sweep
// forms every sample this way. BLAS takes twice as long for this shape, since it copies and clears
// as much as it multiplies.

namespace lrfsi {

Matrix tall_product(const MatrixView &tall, const MatrixView &small);

/// sum += tall * small. The product is summed up on its own, and is added at the end.
void add_tall_product(const MatrixView &tall, const MatrixView &small, Matrix &sum);

} // namespace lrfsi
