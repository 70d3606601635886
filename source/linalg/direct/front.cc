// Gaussian elimination with threshold pivoting, in panels. Within a panel each column is brought up
// to date only when its turn comes, so that one without a stable pivot can be put back untouched.

#include "linalg/direct/front.h"

#include "base/all_threads.h"
#include "base/lanes.h"

#include <lrfsi/base/threads.h>

namespace lrfsi {
namespace {

constexpr int panel_width = 32;

// A pivot must reach this fraction of the largest entry in its column, as in MUMPS.
constexpr double pivot_threshold = 0.01;

// Each thread gets whole columns. Small updates are not worth waking one.
template <class Task>
void for_column_ranges(int first, int end, double operations, const Task &task) {
  const int n_shares = operations < 2e6 || is_in_parallel_task() ? 1 : n_threads();
  if (n_shares == 1 && end > first)
    task(first, end - first);
  else if (end > first)
    parallel_for_ranges(end - first, (end - first - 1) / n_shares + 1,
                        [&](int offset, int count) { task(first + offset, count); });
}

} // namespace

// `column` is room for a copy of the next column.
template <class Number>
bool DenseFront<Number>::try_pivot(int panel_start, Number *column) {
  const int next = n_pivots;
  const int m = size();
  Eigen::Map<Eigen::VectorX<Number>> updated(column, m);
  updated.tail(m - panel_start) = entries.col(next).tail(m - panel_start);
  run_vectorized([&] {
    for (int j = panel_start; j < next; ++j) {
      const Number *__restrict multipliers = &entries(0, j);
      const Number factor = column[j];
      for (int i = j + 1; i < m; ++i)
        column[i] -= multipliers[i] * factor;
    }
  });
  // The diagonal is taken if it is fair, since a swap of rows is slow.
  const Number largest = updated.tail(m - next).cwiseAbs().maxCoeff();
  int offset = 0;
  if (std::abs(column[next]) < largest / 4)
    updated.segment(next, n_summed - next).cwiseAbs().maxCoeff(&offset);
  const Number pivot = column[next + offset];
  if (!(std::abs(pivot) >= pivot_threshold * largest && std::isnormal(pivot)))
    return false;
  entries.col(next).tail(m - panel_start) = updated.tail(m - panel_start);
  if (offset > 0) {
    entries.row(next).swap(entries.row(next + offset));
    std::swap(rows[next], rows[next + offset]);
  }
  entries.col(next).tail(m - next - 1) *= 1 / pivot;
  return true;
}

// U_12 = L_11^-1 A_12 and A_22 -= L_21 U_12, but not yet where both row and column are of the
// border.
template <class Number>
void DenseFront<Number>::update_beside_panel(int panel_start) {
  const int width = n_pivots - panel_start;
  const auto update = [&](int first, int end, int n_rows) {
    const double operations = 2. * width * (n_rows + width) * (end - first);
    for_column_ranges(first, end, operations, [&](int column, int count) {
      auto upper = entries.block(panel_start, column, width, count);
      entries.block(panel_start, panel_start, width, width)
          .template triangularView<Eigen::UnitLower>()
          .solveInPlace(upper);
      entries.block(n_pivots, column, n_rows, count).noalias() -=
          entries.block(n_pivots, panel_start, n_rows, width) * upper;
    });
  };
  if (width == 0)
    return;
  update(n_pivots, n_summed, size() - n_pivots);
  update(n_summed, size(), n_summed - n_pivots);
}

// The border takes all pivots in one product, which is the fastest kind.
template <class Number>
void DenseFront<Number>::update_border() {
  const int n_border = size() - n_summed;
  for_column_ranges(n_summed, size(), 2. * n_pivots * n_border * n_border,
                    [&](int column, int count) {
                      entries.block(n_summed, column, n_border, count).noalias() -=
                          entries.block(n_summed, 0, n_border, n_pivots) *
                          entries.block(0, column, n_pivots, count);
                    });
}

template <class Number>
void DenseFront<Number>::eliminate() {
  Eigen::VectorX<Number> column(size());
  // A column that was put back gets another turn if any other has been eliminated since.
  for (int n_before = -1; n_before < n_pivots;) {
    n_before = n_pivots;
    for (int end = n_summed; n_pivots < end;) {
      const int panel_start = n_pivots;
      while (n_pivots < std::min(end, panel_start + panel_width))
        if (try_pivot(panel_start, column.data())) {
          ++n_pivots;
        } else if (--end > n_pivots) {
          entries.col(n_pivots).swap(entries.col(end));
          std::swap(columns[n_pivots], columns[end]);
        }
      update_beside_panel(panel_start);
    }
  }
  update_border();
}

template struct DenseFront<float>;
template struct DenseFront<double>;

} // namespace lrfsi
