#include "linalg/direct/sparse_lu.h"

#include "base/all_threads.h"
#include "base/assertion.h"
#include "base/index_limits.h"
#include "linalg/direct/multifrontal.h"
#include "linalg/direct/mumps.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/threads.h>
#include <lrfsi/base/timer.h>

#include <fmt/core.h>

#include <cmath>

namespace lrfsi {

SparseLU::SparseLU(const RowPartition &rows, double most_exact_entries)
    : rows_(rows), most_exact_entries_(most_exact_entries) {
  if (rows.n_rows() > max_unknowns)
    throw RunError(
        fmt::format("a matrix to factorize has {} rows, past the limit of {}; use a coarser mesh",
                    rows.n_rows(), max_unknowns));
}

bool SparseLU::has_pattern_of(const StageRows &rows) const {
  if (pattern_.n_rows() == 0)
    return false;
  const int *starts = &pattern_.starts[rows.first];
  for (int i = 1; i <= rows.pattern.n_rows(); ++i)
    if (starts[i] - starts[0] != rows.pattern.starts[i])
      return false;
  return std::equal(rows.pattern.columns.begin(), rows.pattern.columns.end(),
                    pattern_.columns.begin() + starts[0]);
}

void SparseLU::take(const StageRows &rows) {
  LRFSI_ASSERT(rows.first + rows.pattern.n_rows() <= rows_.n_owned());
  if (rows.pattern.n_rows() == 0)
    return;
  if (has_pattern_of(rows)) {
    std::copy(rows.values.begin(), rows.values.end(),
              values_.begin() + pattern_.starts[rows.first]);
    return;
  }
  StageRows copy = rows;
  const std::lock_guard lock(changed_rows_mutex_);
  changed_rows_[rows.first] = std::move(copy);
}

void SparseLU::adopt_new_pattern() {
  factors_.reset();
  std::size_t most_entries = pattern_.columns.size();
  for (const auto &[first, rows] : changed_rows_)
    most_entries += rows.values.size();
  require_countable_entries(rows_.communicator(), most_entries - pattern_.columns.size());
  CompressedRows pattern;
  pattern.columns.reserve(most_entries);
  Vector values(most_entries);
  while (pattern.n_rows() < rows_.n_owned()) {
    const int i = pattern.n_rows();
    double *next = values.data() + pattern.n_entries();
    if (const auto changed = changed_rows_.extract(i)) {
      std::copy(changed.mapped().values.begin(), changed.mapped().values.end(), next);
      pattern.append(changed.mapped().pattern);
    } else {
      LRFSI_ASSERT(i < pattern_.n_rows());
      std::copy_n(values_.data() + pattern_.starts[i], pattern_.row(i).size(), next);
      pattern.columns.insert(pattern.columns.end(), pattern_.row(i).begin(), pattern_.row(i).end());
      pattern.end_row();
    }
  }
  values.conservativeResize(pattern.n_entries());
  values_ = std::move(values);
  pattern_ = std::move(pattern);

  bool is_diagonal = true;
  for (int i = 0; i < rows_.n_owned(); ++i)
    is_diagonal =
        is_diagonal && pattern_.row(i).size() == 1 && pattern_.columns[i] == rows_.first() + i;
  is_diagonal_ = !rows_.communicator().any(!is_diagonal);
  const bool is_large = rows_.communicator().sum(pattern_.n_entries()) > most_exact_entries_;
  precision_ = is_large && !is_diagonal_ ? Factors::Precision::single : Factors::Precision::full;
}

void SparseLU::analyze() {
  const ScopedTimer timer("analysis");
  factors_.reset();
  factors_ = rows_.communicator().size() == 1 ? make_multifrontal_factors(precision_, pattern_)
                                              : make_mumps_factors(precision_, rows_, pattern_);
}

// The iteration of Ruiz (2001): divide each row and column by the square root of its largest entry,
// and repeat, which brings those entries near one. MUMPS's own scaling takes longer, on one thread,
// and leaves errors a thousand times larger.
void SparseLU::equilibrate() {
  constexpr int n_passes = 3;
  const int n_owned = rows_.n_owned();
  const int grain = std::max(n_owned - 1, 0) / n_threads() + 1;
  const int *columns = pattern_.columns.data();
  double *values = values_.data();
  row_scales_.setOnes(n_owned);
  Vector scales = Vector::Ones(rows_.n_rows()); // of all columns
  for (int pass = 0; pass < n_passes; ++pass) {
    Matrix by_thread = Matrix::Zero(rows_.n_rows(), n_threads());
    parallel_for_ranges_without_blas(n_owned, grain, [&](int first, int count) {
      double *in_columns = by_thread.col(first / grain).data();
      for (int i = first; i < first + count; ++i) {
        const double row_scale = row_scales_[i];
        double in_row = 0;
        for (int k = pattern_.starts[i], end = pattern_.starts[i + 1]; k < end; ++k) {
          const double size = std::abs(row_scale * values[k] * scales[columns[k]]);
          in_row = std::max(in_row, size);
          in_columns[columns[k]] = std::max(in_columns[columns[k]], size);
        }
        row_scales_[i] /= std::sqrt(in_row);
      }
    });
    Vector largest = by_thread.rowwise().maxCoeff();
    rows_.communicator().max_entries(largest);
    if (rows_.communicator().any(!row_scales_.allFinite()) || largest.minCoeff() == 0)
      throw SingularMatrix("the matrix is singular");
    scales.array() *= largest.array().rsqrt();
  }
  parallel_for_ranges_without_blas(n_owned, grain, [&](int first, int count) {
    for (int i = first; i < first + count; ++i)
      for (int k = pattern_.starts[i], end = pattern_.starts[i + 1]; k < end; ++k)
        values[k] = row_scales_[i] * values[k] * scales[columns[k]];
  });
  column_scales_ = scales.segment(rows_.first(), n_owned);
}

// A trial solve whose solution is a vector of ones. Such a smooth vector is where the factors of a
// discretized PDE are least accurate.
bool SparseLU::solves_accurately() const {
  constexpr double allowed_error = 1e-3;
  Matrix x(rows_.n_owned(), 1);
  parallel_for_ranges_without_blas(rows_.n_owned(), 2048, [&](int first, int count) {
    for (int i = first; i < first + count; ++i)
      x(i, 0) = values_.segment(pattern_.starts[i], pattern_.row(i).size()).sum();
  });
  const Vector ones = Vector::Ones(rows_.n_owned());
  const BlockScales none{ones, Vector::Ones(1)};
  factors_->solve(none, none, x);
  return !rows_.communicator().any(!((x.array() - 1).abs() < allowed_error).all());
}

void SparseLU::factorize() {
  if (rows_.communicator().any(!changed_rows_.empty()))
    adopt_new_pattern();
  if (is_diagonal_) {
    row_scales_ = values_.cwiseInverse();
    if (rows_.communicator().any(!row_scales_.allFinite()))
      throw SingularMatrix("the matrix is singular");
    return;
  }
  equilibrate();
  if (!factors_)
    analyze();
  if (precision_ == Factors::Precision::single) {
    try {
      factors_->factorize(values_);
      if (solves_accurately())
        return;
    } catch (const SingularMatrix &) { // perhaps only to single precision
    }
    precision_ = Factors::Precision::full;
    analyze();
  }
  factors_->factorize(values_);
}

void SparseLU::solve(Matrix &block) const {
  LRFSI_ASSERT(block.rows() == rows_.n_owned());
  const int n_columns = static_cast<int>(block.cols());
  if (is_diagonal_ || n_columns == 0) {
    parallel_for_without_blas(n_columns,
                              [&](int j) { block.col(j).array() *= row_scales_.array(); });
    return;
  }
  // Each column is scaled to length one, so that it fits the range of single precision.
  const Vector norms = column_norms(rows_.communicator(), block, row_scales_);
  factors_->solve({row_scales_, (norms.array() > 0).select(norms.cwiseInverse(), 1)},
                  {column_scales_, norms}, block);
}

} // namespace lrfsi
