#include "base/all_threads.h"
#include "base/assertion.h"
#include "base/index_limits.h"
#include "base/scratch.h"
#include "linalg/pack.h"
#include "linalg/row_product.h"
#include "linalg/row_source.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/timer.h>
#include <lrfsi/linalg/sparse_matrix.h>

#include <Epetra_CrsGraph.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>

#include <algorithm>
#include <numeric>
#include <tuple>

namespace lrfsi {
namespace {

constexpr int rows_per_task = 2048;

} // namespace

SparsityPattern::SparsityPattern(std::shared_ptr<const Halo> halo, const std::vector<int> &starts,
                                 std::vector<int> columns)
    : halo_(std::move(halo)) {
  require_countable_entries(halo_->rows().communicator(), columns.size());
  const int n_rows = halo_->rows().n_owned();
  LRFSI_ASSERT(n_rows == 0 || static_cast<int>(starts.size()) > n_rows);
  LRFSI_ASSERT(n_rows == 0 ||
               (starts[0] >= 0 && starts[n_rows] <= static_cast<int>(columns.size())));
  LRFSI_ASSERT(n_rows == 0 || std::is_sorted(starts.begin(), starts.begin() + n_rows + 1));
  LRFSI_ASSERT(n_rows == 0 ||
               std::all_of(columns.begin() + starts[0], columns.begin() + starts[n_rows],
                           [n = halo_->size()](int column) { return 0 <= column && column < n; }));
  std::vector<int> lengths(n_rows + 1);
  for (int i = 0; i < n_rows; ++i)
    lengths[i] = starts[i + 1] - starts[i];
  auto graph = std::make_shared<Epetra_CrsGraph>(Copy, halo_->owned_map(), halo_->local_map(),
                                                 lengths.data(), /*StaticProfile=*/true);
  for (int i = 0; i < n_rows; ++i)
    graph->InsertMyIndices(i, lengths[i], columns.data() + starts[i]);
  graph->FillComplete();
  graph->OptimizeStorage();
  graph_ = std::move(graph);
}

SparseMatrix::SparseMatrix(SparsityPattern pattern)
    : pattern_(std::move(pattern)),
      matrix_(std::make_unique<Epetra_CrsMatrix>(Copy, *pattern_.graph_)) {
  matrix_->FillComplete();
}

SparseMatrix::SparseMatrix(SparsityPattern pattern, const std::vector<double> &values)
    : SparseMatrix(std::move(pattern)) {
  LRFSI_ASSERT(static_cast<int>(values.size()) == n_owned_entries());
  std::copy(values.begin(), values.end(), owned_rows().values);
}

SparseMatrix::SparseMatrix(const RowPartition &rows, std::vector<Entry> entries)
    : SparseMatrix(from_entries(rows, std::move(entries))) {}

SparseMatrix::SparseMatrix(SparseMatrix &&other) noexcept = default;
SparseMatrix &SparseMatrix::operator=(SparseMatrix &&other) noexcept = default;
SparseMatrix::~SparseMatrix() = default;

SparseMatrix SparseMatrix::from_entries(const RowPartition &rows, std::vector<Entry> entries) {
  const bool misplaced = std::any_of(entries.begin(), entries.end(), [&](const Entry &entry) {
    return !rows.owns(entry.row) || entry.column < 0 || entry.column >= rows.n_rows();
  });
  if (rows.communicator().any(misplaced))
    throw RunError("a sparse matrix was given an entry outside the rows that its rank owns");
  for (int row = rows.first(); rows.owns(row); ++row)
    entries.push_back({row, row, 0});
  std::stable_sort(entries.begin(), entries.end(), [](const Entry &a, const Entry &b) {
    return std::tie(a.row, a.column) < std::tie(b.row, b.column);
  });

  std::vector<int> starts(rows.n_owned() + 1);
  std::vector<int> columns;
  std::vector<double> values;
  for (const Entry &entry : entries) {
    int &length = starts[entry.row - rows.first() + 1];
    if (length == 0 || columns.back() != entry.column) {
      ++length;
      columns.push_back(entry.column);
      values.push_back(0);
    }
    values.back() += entry.value;
  }
  require_countable_entries(rows.communicator(), columns.size());
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  auto halo = std::make_shared<const Halo>(rows, columns);
  for (int &column : columns)
    column = halo->local_index(column);
  return {SparsityPattern(halo, starts, std::move(columns)), values};
}

SparseMatrix::Rows<double> SparseMatrix::owned_rows() {
  int *starts = nullptr;
  int *columns = nullptr;
  double *values = nullptr;
  matrix_->ExtractCrsDataPointers(starts, columns, values);
  return {starts, columns, values};
}

SparseMatrix::Rows<const double> SparseMatrix::owned_rows() const {
  const Rows<double> rows = const_cast<SparseMatrix *>(this)->owned_rows();
  return {rows.starts, rows.columns, rows.values};
}

int SparseMatrix::n_owned_entries() const {
  return matrix_->NumMyNonzeros();
}

// Epetra's own product has neither threads nor SIMD.
Matrix SparseMatrix::operator*(const MatrixView &block) const {
  LRFSI_ASSERT(block.cols() == 0 || block.rows() == rows().n_owned());
  const ScopedTimer timer("sparse products");
  Matrix storage;
  const MatrixView x = halo().extend(block, storage);
  const Rows<const double> a = owned_rows();
  Matrix product(rows().n_owned(), block.cols());
  if (block.cols() == 1) {
    parallel_for_ranges_without_blas(rows().n_owned(), rows_per_task, [&](int first, int count) {
      for (int i = first; i < first + count; ++i)
        product(i, 0) = row_product(a, i, x.data());
    });
    return product;
  }
  // Reading the matrix takes longer than the arithmetic, so each row serves several groups.
  constexpr int groups_at_once = 3;
  const long n_packed = halo().size();
  Lanes *const packed = scratch<Lanes>(std::min(groups_at_once, n_lane_groups(block)) * n_packed);
  for (int group = 0; group < n_lane_groups(block); group += groups_at_once) {
    const int n_groups = std::min(groups_at_once, n_lane_groups(block) - group);
    parallel_for_ranges_without_blas(halo().size(), rows_per_task, [&](int first, int count) {
      run_vectorized([&] {
        for (int g = 0; g < n_groups; ++g)
          pack_lanes(x, group + g, first, first + count, packed + g * n_packed);
      });
    });
    parallel_for_ranges_without_blas(rows().n_owned(), rows_per_task, [&](int first, int count) {
      run_vectorized([&] {
        for (int i = first; i < first + count; i += n_lanes)
          for (int g = 0; g < n_groups; ++g)
            unpack_lanes([&](int row) { return row_product(a, row, packed + g * n_packed); },
                         group + g, i, std::min(i + n_lanes, first + count), product);
      });
    });
  }
  return product;
}

Vector SparseMatrix::column_norms() const {
  return read_rows(rows_of(*this), {});
}

SparseMatrix SparseMatrix::compressed() const {
  const Rows<const double> a = owned_rows();
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<double> values;
  for (int i = 0; i < rows().n_owned(); ++i) {
    for (int k = a.starts[i]; k < a.starts[i + 1]; ++k)
      if (a.values[k] != 0) {
        columns.push_back(a.columns[k]);
        values.push_back(a.values[k]);
      }
    starts.push_back(static_cast<int>(columns.size()));
  }
  return {SparsityPattern(pattern_.halo_, starts, std::move(columns)), values};
}

void SparseMatrix::replace_rows(const std::vector<int> &owned_rows, double diagonal) {
  const Rows<double> a = this->owned_rows();
  for (const int i : owned_rows) {
    LRFSI_ASSERT(0 <= i && i < rows().n_owned());
    const int own_column = halo().local_index(rows().first() + i);
    for (int k = a.starts[i]; k < a.starts[i + 1]; ++k)
      a.values[k] = a.columns[k] == own_column ? diagonal : 0;
  }
}

} // namespace lrfsi
