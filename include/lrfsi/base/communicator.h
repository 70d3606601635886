#pragma once

#include <mpi.h>

#include <functional>
#include <string>

namespace lrfsi {

/// An MPI communicator, not owned, with the few collectives that the project needs.
class Communicator {
public:
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD);

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  double sum(double value) const;
  double max(double value) const;
  bool any(bool value) const { return max(value ? 1 : 0) > 0; }

  /// Reduce a contiguous array (a vector or a dense matrix) in place, entry by entry.
  template <class Array>
  void sum_entries(Array &array) const {
    reduce(array.data(), static_cast<int>(array.size()), MPI_SUM);
  }
  template <class Array>
  void min_entries(Array &array) const {
    reduce(array.data(), static_cast<int>(array.size()), MPI_MIN);
  }

  template <class Array>
  void max_entries(Array &array) const {
    reduce(array.data(), static_cast<int>(array.size()), MPI_MAX);
  }

  std::string broadcast(std::string text, int from = 0) const;

  /// Run `action` on the root alone. If it throws, every rank throws: an InputError for an
  /// InputError, and a RunError for anything else.
  void on_root(const std::function<void()> &action) const;

private:
  void reduce(double *values, int count, MPI_Op operation) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

} // namespace lrfsi
