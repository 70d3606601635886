#include "linalg/direct/mumps.h"

#include "base/assertion.h"
#include "linalg/transfers.h"

#include <lrfsi/base/errors.h>

#include <dmumps_c.h>
#include <fmt/core.h>
#include <smumps_c.h>
#include <sys/mman.h>

#include <cstdlib>

namespace lrfsi {
namespace {

enum Job { initialize = -1, finalize = -2, analysis = 1, factorization = 2, solution = 3 };

// Indices of ICNTL, as in the MUMPS user's guide.
enum Control {
  error_stream = 1,
  diagnostic_stream = 2,
  information_stream = 3,
  print_level = 4,
  ordering = 7,
  scaling = 8,
  extra_workspace_percent = 14,
  matrix_distribution = 18,
  right_hand_side_distribution = 20,
  solution_distribution = 21,
  right_hand_sides_per_pass = 27
};

bool wants_more_workspace(int status) {
  return status == -8 || status == -9 || status == -14 || status == -15 || status == -17 ||
         status == -20;
}

void require_success(int status, int detail) {
  if (status == -6 || status == -10)
    throw SingularMatrix("the matrix is singular");
  if (status == -5 || status == -7 || status == -13)
    throw RunError(
        "the sparse factorization ran out of memory; use a coarser mesh or more machines");
  if (status == -51)
    throw RunError(
        "the matrix has more entries than MUMPS can order in 32 bits; use a coarser mesh");
  if (status < 0)
    throw RunError(fmt::format("MUMPS failed with INFOG(1) = {}, INFOG(2) = {}", status, detail));
}

template <class Number, class Handle, void (*call)(Handle *)>
class TypedMumps final : public Factors {
public:
  TypedMumps(const RowPartition &rows, const CompressedRows &pattern) : rows_(rows) {
    for (int i = 0; i < pattern.n_rows(); ++i) {
      owned_rows_.push_back(rows.first() + i + 1);
      for (const int column : pattern.row(i)) {
        entry_rows_.push_back(owned_rows_.back());
        entry_columns_.push_back(column + 1);
      }
    }
    handle_.par = 1;
    handle_.comm_fortran = MPI_Comm_c2f(rows.communicator().handle());
    run(initialize);
    for (const Control off :
         {error_stream, diagnostic_stream, information_stream, print_level, scaling})
      control(off) = 0;
    // PORD orders best, but it ends the process on some very small graphs.
    constexpr int minimum_fill = 2;
    constexpr int pord = 4;
    control(ordering) = rows.n_rows() < 2000 ? minimum_fill : pord;
    control(matrix_distribution) = 3;
    control(right_hand_side_distribution) = 10;
    control(solution_distribution) = 1;
    control(right_hand_sides_per_pass) = 64;
    handle_.n = rows.n_rows();
    handle_.nnz_loc = pattern.n_entries();
    handle_.irn_loc = entry_rows_.data();
    handle_.jcn_loc = entry_columns_.data();
    run(analysis);
    const int estimate = handle_.info[7]; // INFO(8): entries, or if negative millions of them
    reserve_workspace(estimate < 0 ? -estimate : estimate / million + 1);
  }

  // Finalizing waits for all ranks. An exception may have been thrown on this rank alone, so it is
  // skipped then.
  ~TypedMumps() override {
    if (rows_.communicator().size() == 1 || std::uncaught_exceptions() == 0)
      try_run(finalize);
  }
  TypedMumps(const TypedMumps &) = delete;
  TypedMumps &operator=(const TypedMumps &) = delete;

  void factorize(const Vector &values) override {
    LRFSI_ASSERT(values.size() == handle_.nnz_loc);
    constexpr int most_retries = 8;
    Eigen::VectorX<Number> typed = values.cast<Number>();
    handle_.a_loc = typed.data();
    for (int retry = 0; wants_more_workspace(try_run(factorization)) && retry < most_retries;
         ++retry) {
      control(extra_workspace_percent) *= 2;
      reserve_workspace(1 - handle_.lwk_user * 3 / 2); // that counts millions, negated
    }
    require_success(handle_.infog[0], handle_.infog[1]);
  }

  // Each rank gives its own rows. It gets the rows of the solution whose pivots it holds, and sends
  // them on to their owners. MUMPS wants arrays with at least one row.
  void solve(const BlockScales &before, const BlockScales &after, Matrix &block) override {
    LRFSI_ASSERT(block.rows() == rows_.n_owned());
    const int n_columns = static_cast<int>(block.cols());
    Eigen::MatrixX<Number> given(std::max(rows_.n_owned(), 1), n_columns);
    given.topRows(rows_.n_owned()) =
        (before.of_rows.asDiagonal() * block * before.of_columns.asDiagonal()).cast<Number>();
    const int n_pivots = handle_.info[22]; // INFO(23)
    Eigen::MatrixX<Number> solved(std::max(n_pivots, 1), n_columns);
    std::vector<int> solved_rows(solved.rows());
    handle_.nrhs = n_columns;
    handle_.nloc_rhs = rows_.n_owned();
    handle_.lrhs_loc = static_cast<int>(given.rows());
    handle_.irhs_loc = owned_rows_.empty() ? solved_rows.data() : owned_rows_.data();
    handle_.rhs_loc = given.data();
    handle_.lsol_loc = static_cast<int>(solved.rows());
    handle_.isol_loc = solved_rows.data();
    handle_.sol_loc = solved.data();
    run(solution);

    const RowOwners owners(rows_);
    std::vector<std::vector<int>> numbers(rows_.communicator().size());
    std::vector<std::vector<Number>> values(numbers.size());
    for (int i = 0; i < n_pivots; ++i) {
      const int owner = owners(solved_rows[i] - 1);
      numbers[owner].push_back(solved_rows[i] - 1);
      values[owner].insert(values[owner].end(), solved.row(i).begin(), solved.row(i).end());
    }
    const std::vector<Number> received = exchanged(rows_.communicator(), values);
    const Number *next = received.data();
    for (const int row : exchanged(rows_.communicator(), numbers))
      for (int i = row - rows_.first(), j = 0; j < n_columns; ++j)
        block(i, j) = after.of_rows[i] * after.of_columns[j] * *next++;
  }

  FactorSize size() const override {
    const double entries = handle_.infog[28]; // INFOG(29), in millions if negative
    return {handle_.rinfog[2], entries < 0 ? -entries * million : entries};
  }

private:
  static constexpr int million = 1'000'000;

  int &control(Control index) { return handle_.icntl[index - 1]; }

  int try_run(Job job) {
    handle_.job = job;
    call(&handle_);
    return handle_.infog[0];
  }

  void run(Job job) {
    const int status = try_run(job);
    require_success(status, handle_.infog[1]);
  }

  // Gives MUMPS a workspace of this many million numbers, in huge pages. Left to itself it would
  // allocate one for each factorization, in small pages, which is slower.
  void reserve_workspace(int millions) {
    constexpr std::size_t huge_page = 2 << 20;
    const std::size_t bytes = (sizeof(Number) * million * millions / huge_page + 1) * huge_page;
    workspace_.reset();
    workspace_.reset(std::aligned_alloc(huge_page, bytes));
    if (!workspace_)
      throw std::bad_alloc();
    madvise(workspace_.get(), bytes, MADV_HUGEPAGE);
    handle_.wk_user = static_cast<Number *>(workspace_.get());
    handle_.lwk_user = -millions;
  }

  RowPartition rows_;
  std::vector<int> owned_rows_; // these three count from one
  std::vector<int> entry_rows_;
  std::vector<int> entry_columns_;
  Handle handle_{};
  std::unique_ptr<void, void (*)(void *)> workspace_{nullptr, std::free};
};

} // namespace

std::unique_ptr<Factors> make_mumps_factors(Factors::Precision precision, const RowPartition &rows,
                                            const CompressedRows &pattern) {
  if (precision == Factors::Precision::single)
    return std::make_unique<TypedMumps<float, SMUMPS_STRUC_C, smumps_c>>(rows, pattern);
  return std::make_unique<TypedMumps<double, DMUMPS_STRUC_C, dmumps_c>>(rows, pattern);
}

} // namespace lrfsi
