#pragma once

#include "linalg/direct/assembly_tree.h"
#include "linalg/direct/front.h"
#include "linalg/wide_rows.h"

// The rows of L and U of one front, laid out for the triangular solves. They are cut into strips of
// eight rows. A strip is stored column by column, and the strips in the order in which a solve
// reads them. So a solve streams through memory once, and keeps the eight sums in registers.

namespace lrfsi {

template <class Number>
class FrontStrips {
public:
  /// Where the solves find the front's rows in their block `x`. The pivots have consecutive rows
  /// from `first` on, followed by zeros that fill the last strip.
  int first = 0;
  std::vector<int> border_rows;
  std::vector<int> border_columns;

  int n_pivots() const { return n_pivots_; }

  /// Copy the factors of an eliminated front.
  void assign(const DenseFront<Number> &front) {
    n_pivots_ = front.n_pivots;
    const long k = n_pivots_;
    const long padded = in_whole_strips(n_pivots_);
    const long n_border = front.size() - k;
    const long triangle = padded * (padded + strip_height) / 2;
    lower_.resize(triangle + k * in_whole_strips(front.size() - n_pivots_));
    upper_.resize(triangle + padded * n_border);
    Number *next = lower_.data();
    for (int top = 0; top < k; top += strip_height)
      copy_strip(front, top, n_pivots_, 0, top + strip_height, n_pivots_, next);
    for (int top = n_pivots_; top < front.size(); top += strip_height)
      copy_strip(front, top, front.size(), 0, n_pivots_, n_pivots_, next);
    next = upper_.data();
    for (int top = in_whole_strips(n_pivots_) - strip_height; top >= 0; top -= strip_height) {
      copy_strip(front, top, n_pivots_, n_pivots_, front.size(), front.size(), next);
      copy_strip(front, top, n_pivots_, top + strip_height, in_whole_strips(n_pivots_), n_pivots_,
                 next);
      Number *diagonal_block = next;
      copy_strip(front, top, n_pivots_, top, top + strip_height, n_pivots_, next);
      for (int i = 0; i < std::min(strip_height, n_pivots_ - top); ++i)
        diagonal_block[i * (strip_height + 1L)] = 1 / diagonal_block[i * (strip_height + 1L)];
    }
  }

  /// x_1 <- L_11^-1 x_1, and x_2 <- x_2 - L_21 x_1 on the border.
  template <class Row>
  void substitute_forward(Row *x) const {
    const Number *next = lower_.data();
    Row *own = x + first;
    const auto pivot_row = [own](int j) -> const Row & { return own[j]; };
    for (int top = 0; top < n_pivots_; top += strip_height) {
      Strip<Row> sums;
      std::copy_n(own + top, strip_height, sums.begin());
      subtract_products(next, top, pivot_row, sums);
#pragma GCC unroll 8
      for (int j = 0; j < strip_height; ++j)
#pragma GCC unroll 8
        for (int i = j + 1; i < strip_height; ++i)
          sums[i].subtract(next[j * strip_height + i], sums[j]);
      next += strip_height * strip_height;
      std::copy_n(sums.begin(), strip_height, own + top);
    }
    const int n_border = static_cast<int>(border_rows.size());
    for (int top = 0; top < n_border; top += strip_height) {
      Strip<Row> sums{};
      subtract_products(next, n_pivots_, pivot_row, sums);
#pragma GCC unroll 8
      for (int i = 0; i < strip_height; ++i)
        if (top + i < n_border)
          x[border_rows[top + i]].add(1, sums[i]);
    }
  }

  /// x_1 <- U_11^-1 (x_1 - U_12 x_2)
  template <class Row>
  void substitute_backward(Row *x) const {
    const Number *next = upper_.data();
    const int padded = in_whole_strips(n_pivots_);
    const int *border = border_columns.data();
    for (int top = padded - strip_height; top >= 0; top -= strip_height) {
      Row *own = x + first + top;
      Strip<Row> sums;
      std::copy_n(own, strip_height, sums.begin());
      subtract_products(
          next, static_cast<int>(border_columns.size()),
          [x, border](int j) -> const Row & { return x[border[j]]; }, sums);
      subtract_products(
          next, padded - top - strip_height,
          [own](int j) -> const Row & { return own[strip_height + j]; }, sums);
#pragma GCC unroll 8
      for (int j = strip_height - 1; j >= 0; --j) {
        sums[j].scale(next[j * (strip_height + 1L)]);
#pragma GCC unroll 8
        for (int i = 0; i < j; ++i)
          sums[i].subtract(next[j * strip_height + i], sums[j]);
      }
      next += strip_height * strip_height;
      std::copy_n(sums.begin(), strip_height, own);
    }
  }

private:
  template <class Row>
  using Strip = std::array<Row, strip_height>;

  // The columns from `left` to `right` of a strip, with zeros from `end_row` and `end_column` on.
  static void copy_strip(const DenseFront<Number> &front, int top, int end_row, int left, int right,
                         int end_column, Number *&next) {
    const int height = std::min(strip_height, end_row - top);
    for (int j = left; j < right; ++j, next += strip_height)
      if (height == strip_height && j < end_column)
        std::memcpy(next, &front.entries(top, j), sizeof(Number) * strip_height);
      else
        for (int i = 0; i < strip_height; ++i)
          next[i] = i < height && j < end_column ? front.entries(top + i, j) : 0;
  }

  // sums -= (the next `count` columns of a strip) * (row(0), ..., row(count - 1))
  template <class Rows, int width>
  static void subtract_products(const Number *&next, int count, const Rows &row,
                                Strip<WideRow<Number, width>> &sums) {
    constexpr int n_together = (strip_height + 1) * width < n_registers ? strip_height : 4;
#pragma GCC unroll 2
    for (int top = 0; top < strip_height; top += n_together)
      for (long j = 0; j < count; ++j) {
        const WideRow<Number, width> known = row(j);
        __builtin_prefetch(next + j * strip_height + look_ahead);
#pragma GCC unroll 8
        for (int i = top; i < top + n_together; ++i)
          sums[i].subtract(next[j * strip_height + i], known);
      }
    next += 1L * count * strip_height;
  }

  // With one column the SIMD runs down the strip. There are four sums, so that none waits.
  template <class Rows>
  static void subtract_products(const Number *&next, int count, const Rows &row,
                                Strip<NarrowRow<Number>> &sums) {
    using Part [[gnu::vector_size(32), gnu::aligned(sizeof(Number))]] = Number;
    constexpr int per_part = 32 / sizeof(Number);
    constexpr int n_parts = strip_height / per_part;
    Part parts[4][n_parts]{};
    const auto add_column = [&](int sum, int j) {
      __builtin_prefetch(next + look_ahead);
      for (int k = 0; k < n_parts; ++k)
        parts[sum][k] += reinterpret_cast<const Part *>(next)[k] * row(j).value;
      next += strip_height;
    };
    int j = 0;
    for (; j + 4 <= count; j += 4)
#pragma GCC unroll 4
      for (int sum = 0; sum < 4; ++sum)
        add_column(sum, j + sum);
    for (; j < count; ++j)
      add_column(0, j);
    for (int k = 0; k < n_parts; ++k) {
      const Part total = (parts[0][k] + parts[1][k]) + (parts[2][k] + parts[3][k]);
      for (int i = 0; i < per_part; ++i)
        sums[k * per_part + i].value -= total[i];
    }
  }

  static constexpr int look_ahead = 2048 / sizeof(Number);

  int n_pivots_ = 0;
  Eigen::VectorX<Number> lower_;
  Eigen::VectorX<Number> upper_;
};

} // namespace lrfsi
