#pragma once

#include <lrfsi/base/communicator.h>

namespace lrfsi {

/// Ends a program with one message, whether an error is on all ranks, on some or on one. All ranks
/// create it.
class FailureChannel {
public:
  FailureChannel();
  ~FailureChannel();
  FailureChannel(const FailureChannel &) = delete;
  FailureChannel &operator=(const FailureChannel &) = delete;

  /// Returns the root's code if all ranks have failed. Else the others may be waiting for this one,
  /// and all are aborted with `exit_code`.
  int report(const std::string &message, int exit_code) const;

private:
  /// The least rank that has claimed the message, or the number of ranks if none has.
  int first_claimant() const;
  void claim() const;

  MPI_Comm handle_ = MPI_COMM_NULL;
};

} // namespace lrfsi
