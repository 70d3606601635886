#include "base/failure.h"

#include <lrfsi/base/timer.h>

#include <iostream>
#include <thread>

namespace lrfsi {
namespace {

constexpr double seconds_for_all_to_fail = 3;
constexpr double seconds_for_a_claim = 0.5;
constexpr double seconds_for_an_abort = 20;

// MPI moves messages only within its calls, so this polls.
bool comes_true_within(double seconds, const std::function<bool()> &condition) {
  const auto start = std::chrono::steady_clock::now();
  while (!condition()) {
    if (seconds_since(start) > seconds)
      return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

} // namespace

FailureChannel::FailureChannel() {
  MPI_Comm_dup(MPI_COMM_WORLD, &handle_);
}

FailureChannel::~FailureChannel() {
  MPI_Comm_free(&handle_);
}

int FailureChannel::first_claimant() const {
  const int n_ranks = Communicator(handle_).size();
  for (int rank = 0; rank < n_ranks; ++rank) {
    int has_claimed = 0;
    MPI_Iprobe(rank, 0, handle_, &has_claimed, MPI_STATUS_IGNORE);
    if (has_claimed != 0)
      return rank;
  }
  return n_ranks;
}

void FailureChannel::claim() const {
  for (int rank = 0; rank < Communicator(handle_).size(); ++rank) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_BYTE, rank, 0, handle_, &request);
    MPI_Request_free(&request);
  }
}

int FailureChannel::report(const std::string &message, int exit_code) const {
  const Communicator all(handle_);
  const auto print = [&] { std::cerr << "error: " + message + '\n' << std::flush; };
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(handle_, &barrier);
  const bool have_all_failed = comes_true_within(seconds_for_all_to_fail, [&] {
    int is_done = 0;
    MPI_Test(&barrier, &is_done, MPI_STATUS_IGNORE);
    return is_done != 0;
  });

  // After a claim, ranks may fail only because they are being aborted.
  const bool is_claimed = first_claimant() < all.size();
  if (have_all_failed && !is_claimed) {
    if (all.is_root())
      print();
    MPI_Bcast(&exit_code, 1, MPI_INT, 0, handle_);
    return exit_code;
  }
  if (!is_claimed)
    claim();
  if (is_claimed ||
      comes_true_within(seconds_for_a_claim, [&] { return first_claimant() < all.rank(); }))
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds_for_an_abort));
  else
    print();
  MPI_Abort(MPI_COMM_WORLD, exit_code);
  return exit_code;
}

} // namespace lrfsi
