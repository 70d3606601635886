#include "linalg/mumps.h"

#include <lrfsi/base/errors.h>

#include <dmumps_c.h>
#include <fmt/core.h>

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
  extra_workspace_percent = 14,
  matrix_distribution = 18,
  right_hand_sides_per_pass = 27
};

bool wants_more_workspace(int status) {
  return status == -8 || status == -9 || status == -14 || status == -15 || status == -17 ||
         status == -20;
}

} // namespace

struct Mumps::Instance : DMUMPS_STRUC_C {
  int &control(Control index) { return icntl[index - 1]; }

  int try_run(Job next_job) {
    job = next_job;
    dmumps_c(this);
    return infog[0];
  }

  void run(Job next_job) {
    constexpr int most_extra_percent = 5000;
    int status = try_run(next_job);
    while (next_job == factorization && wants_more_workspace(status) &&
           control(extra_workspace_percent) < most_extra_percent) {
      control(extra_workspace_percent) *= 2;
      status = try_run(next_job);
    }
    if (status == -6 || status == -10)
      throw SingularMatrix("the matrix is singular");
    if (status == -5 || status == -7 || status == -13)
      throw RunError(
          "the sparse factorization ran out of memory; use a coarser mesh or more nodes");
    if (status < 0)
      throw RunError(
          fmt::format("MUMPS failed with INFOG(1) = {}, INFOG(2) = {}", status, infog[1]));
  }
};

Mumps::Mumps(const RowPartition &rows, std::vector<int> entry_rows, std::vector<int> entry_columns)
    : rows_(rows),
      entry_rows_(std::move(entry_rows)),
      entry_columns_(std::move(entry_columns)),
      instance_(std::make_unique<Instance>()) {
  for (std::size_t k = 0; k < entry_rows_.size(); ++k) { // Fortran counts from one
    ++entry_rows_[k];
    ++entry_columns_[k];
  }
  Instance &mumps = *instance_;
  mumps.par = 1;
  mumps.comm_fortran = MPI_Comm_c2f(rows.communicator().handle());
  mumps.run(initialize);
  for (const Control output : {error_stream, diagnostic_stream, information_stream, print_level})
    mumps.control(output) = 0;
  // PORD orders best, but it ends the process on some very small graphs.
  constexpr int minimum_fill = 2;
  constexpr int pord = 4;
  mumps.control(ordering) = rows.n_rows() < 2000 ? minimum_fill : pord;
  mumps.control(matrix_distribution) = 3;
  mumps.control(right_hand_sides_per_pass) = 64;
  mumps.n = rows.n_rows();
  mumps.nnz_loc = static_cast<MUMPS_INT8>(entry_rows_.size());
  mumps.irn_loc = entry_rows_.data();
  mumps.jcn_loc = entry_columns_.data();
  mumps.run(analysis);
}

Mumps::~Mumps() {
  instance_->try_run(finalize);
}

void Mumps::factorize(std::vector<double> values) {
  instance_->a_loc = values.data();
  instance_->run(factorization);
}

void Mumps::solve(Matrix &block) const {
  const bool distributed = rows_.communicator().size() > 1;
  const int n_columns = static_cast<int>(block.cols());
  if (distributed)
    block = rows_.gather(block);
  instance_->rhs = block.data();
  instance_->nrhs = n_columns;
  instance_->lrhs = rows_.n_rows();
  instance_->run(solution);
  if (distributed)
    block = rows_.scatter(block, n_columns);
}

} // namespace lrfsi
