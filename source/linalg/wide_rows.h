#pragma once

#include "base/lanes.h"

#include <array>

// The solvers hold a block row by row, with a few SIMD registers for each row. One entry of a
// matrix then serves all columns with one or two instructions, and is read from memory only once.

namespace lrfsi {

#ifdef LRFSI_AVX512
constexpr int register_bytes = 64;
constexpr int n_registers = 32;
#else
constexpr int register_bytes = 32;
constexpr int n_registers = 16;
#endif

/// The entries of one row of a block, in `width` registers.
template <class Number, int width>
struct alignas(register_bytes) WideRow {
  using Register [[gnu::vector_size(register_bytes)]] = Number;
  static constexpr int n_columns = width * register_bytes / sizeof(Number);

  Register parts[width];

  Number &operator[](int column) { return reinterpret_cast<Number *>(parts)[column]; }
  Number operator[](int column) const { return reinterpret_cast<const Number *>(parts)[column]; }

  /// this += factor * other
  void add(Number factor, const WideRow &other) {
#pragma GCC unroll 4
    for (int k = 0; k < width; ++k)
      parts[k] += factor * other.parts[k];
  }

  void subtract(Number factor, const WideRow &other) {
#pragma GCC unroll 4
    for (int k = 0; k < width; ++k)
      parts[k] -= factor * other.parts[k];
  }

  void scale(Number factor) {
#pragma GCC unroll 4
    for (int k = 0; k < width; ++k)
      parts[k] *= factor;
  }
};

/// The same for a block with one column.
template <class Number>
struct NarrowRow {
  static constexpr int n_columns = 1;

  Number value;

  Number &operator[](int /*column*/) { return value; }
  Number operator[](int /*column*/) const { return value; }
  void add(Number factor, const NarrowRow &other) { value += factor * other.value; }
  void subtract(Number factor, const NarrowRow &other) { value -= factor * other.value; }
  void scale(Number factor) { value *= factor; }
};

} // namespace lrfsi
