#pragma once

#include "coupling/columns.h"

#include <lrfsi/coupling/coupling.h>

#include <optional>

namespace lrfsi {

/// V = Q R for a block that gains columns in front and loses them anywhere, at the cost of a few
/// passes over Q each time. R is square. While a column is dependent, Q has a column of zeros.
class UpdatedQR {
public:
  explicit UpdatedQR(const Communicator &communicator) : communicator_(communicator) {}

  int size() const { return static_cast<int>(q_.size()); }
  const Columns &q() const { return q_; }
  const Matrix &r() const { return r_; }

  void push_front(Vector column);
  void remove(int column);

  /// The first column that `filter` would drop. Column i adds |R_ii| to those before it, so QR2
  /// gives the same here as when it rebuilds the decomposition.
  std::optional<int> first_dependent(ColumnFilter filter, double threshold) const;

  /// The alpha that minimizes |b - V alpha|. No column may be dependent.
  Vector solve(const Vector &b) const;

private:
  /// Zero R(row + 1, column) by a Givens rotation with the row above.
  void eliminate(int row, int column);

  Communicator communicator_;
  Columns q_;
  Matrix r_;
};

} // namespace lrfsi
