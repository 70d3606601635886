#pragma once

#include "coupling/incremental_svd.h"
#include "coupling/secants.h"

namespace lrfsi {

/// What IMVJ has learnt in earlier steps of J, the derivative of H(x) by the residual. It is a
/// truncated SVD plus one product of two tall blocks for each step, and is never formed.
class InverseJacobian {
public:
  explicit InverseJacobian(const Interface &interface) : interface_(interface) {}

  int rank() const;

  Matrix operator*(const MatrixView &block) const;

  /// The least change after which J V = W: J += (W - J V) Z.
  void update(const Secants &secants);

  /// Fold the products into the SVD of P J P^-1. The weights P of the first call hold for all.
  void compress(const Vector &field_weights, double threshold);

  void clear();

private:
  struct Product {
    Matrix left;
    Matrix right;
  };

  const Interface &interface_;
  std::optional<IncrementalSVD> svd_;
  std::vector<Product> products_;
};

} // namespace lrfsi
