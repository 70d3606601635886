#include "linalg/tall_product.h"

#include "base/all_threads.h"
#include "base/assertion.h"
#include "base/scratch.h"
#include "linalg/wide_rows.h"

namespace lrfsi {
namespace {

// A tile of the product fills most of the registers. Here a WideRow runs down a column.
using TileColumn = WideRow<double, 3>;
constexpr int tile_height = TileColumn::n_columns;
constexpr int tile_width = n_registers / 4;

// Some tiles' rows of `tall` are copied to one place, where they stay in the cache.
constexpr int panel_rows = 192;

// For a group of tile_width columns of `small`, row after row, filled up with zeros.
std::vector<double> in_column_groups(const MatrixView &small) {
  std::vector<double> factors;
  for (int first = 0; first < small.cols(); first += tile_width)
    for (int k = 0; k < small.rows(); ++k)
      for (int j = first; j < first + tile_width; ++j)
        factors.push_back(j < small.cols() ? small(k, j) : 0);
  return factors;
}

void copy_panel(const MatrixView &tall, int top, int height, TileColumn *panel) {
  for (long k = 0; k < tall.cols(); ++k) {
    const double *column = tall.col(k).data() + top;
    const double *ahead = tall.col(std::min(k + 2, tall.cols() - 1)).data() + top;
    for (int i = 0; i < height; i += tile_height) {
      for (int line = 0; line < tile_height; line += 8)
        __builtin_prefetch(ahead + i + line);
      TileColumn &part = panel[i / tile_height * tall.cols() + k];
      if (i + tile_height <= height)
        std::memcpy(&part, column + i, sizeof(part));
      else
        std::memcpy(&(part = {}), column + i, (height - i) * sizeof(double));
    }
  }
}

template <bool adds>
void multiply_tile(const TileColumn *rows, const double *factors, long depth, int top, int left,
                   Matrix &result) {
  TileColumn sums[tile_width]{};
  for (long k = 0; k < depth; ++k) {
    const TileColumn part = rows[k];
#pragma GCC unroll 8
    for (int j = 0; j < tile_width; ++j)
      sums[j].add(factors[k * tile_width + j], part);
  }
  const long height = std::min<long>(tile_height, result.rows() - top);
#pragma GCC unroll 8
  for (int j = 0; j < tile_width; ++j) {
    if (left + j >= result.cols())
      break;
    double *target = &result(top, left + j);
    const TileColumn sum = sums[j];
    if (height == tile_height)
      for (int i = 0; i < tile_height; ++i)
        target[i] = adds ? target[i] + sum[i] : sum[i];
    else
      for (int i = 0; i < height; ++i)
        target[i] = adds ? target[i] + sum[i] : sum[i];
  }
}

template <bool adds>
void multiply_in_tiles(const MatrixView &tall, const MatrixView &small, Matrix &result) {
  const std::vector<double> factors = in_column_groups(small);
  const long depth = tall.cols();
  const auto multiply_rows = [&](int first, int count) {
    TileColumn *panel = scratch<TileColumn>(depth * panel_rows / tile_height);
    run_vectorized([&] {
      for (int top = first; top < first + count; top += panel_rows) {
        const int height = std::min(panel_rows, first + count - top);
        copy_panel(tall, top, height, panel);
        for (int left = 0; left < small.cols(); left += tile_width)
          for (int i = 0; i < height; i += tile_height)
            multiply_tile<adds>(panel + i / tile_height * depth, &factors[left * depth], depth,
                                top + i, left, result);
      }
    });
  };
  parallel_for_ranges_without_blas(static_cast<int>(tall.rows()), 8 * panel_rows, multiply_rows);
}

bool suits_tiles(const MatrixView &tall, const MatrixView &small) {
  LRFSI_ASSERT(tall.cols() == small.rows());
  constexpr int deepest = 512; // for a panel in the second cache
  return small.cols() > 1 && 0 < tall.cols() && tall.cols() <= deepest;
}

} // namespace

Matrix tall_product(const MatrixView &tall, const MatrixView &small) {
  if (small.size() == 0)
    return Matrix::Zero(tall.rows(), small.cols());
  if (!suits_tiles(tall, small))
    return tall * small;
  Matrix product(tall.rows(), small.cols());
  multiply_in_tiles<false>(tall, small, product);
  return product;
}

void add_tall_product(const MatrixView &tall, const MatrixView &small, Matrix &sum) {
  LRFSI_ASSERT(sum.rows() == tall.rows() && sum.cols() == small.cols());
  if (suits_tiles(tall, small))
    multiply_in_tiles<true>(tall, small, sum);
  else
    sum.noalias() += tall * small;
}

} // namespace lrfsi
