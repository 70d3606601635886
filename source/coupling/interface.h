#pragma once

#include <lrfsi/coupling/coupling.h>

namespace lrfsi {

/// How a vector is made of fields, and spread over the ranks.
struct Interface {
  Communicator communicator;
  std::vector<InterfaceField> fields;

  int n_fields() const { return static_cast<int>(fields.size()); }

  int n_owned() const {
    int count = 0;
    for (const InterfaceField &field : fields)
      count += field.n_owned;
    return count;
  }

  Vector field_norms(const Vector &x) const {
    Vector squares(n_fields());
    for (int f = 0, first = 0; f < n_fields(); first += fields[f++].n_owned)
      squares[f] = x.segment(first, fields[f].n_owned).squaredNorm();
    communicator.sum_entries(squares);
    return squares.cwiseSqrt();
  }

  /// A vector that has one value throughout each field.
  Vector by_entry(const Vector &by_field) const {
    Vector entries(n_owned());
    for (int f = 0, first = 0; f < n_fields(); first += fields[f++].n_owned)
      entries.segment(first, fields[f].n_owned).setConstant(by_field[f]);
    return entries;
  }

  double norm(const Vector &x, const Vector &field_weights) const {
    return field_norms(x).cwiseProduct(field_weights).norm();
  }
};

} // namespace lrfsi
