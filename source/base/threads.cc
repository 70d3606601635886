#include "base/all_threads.h"

#include <lrfsi/base/threads.h>

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

// OpenBLAS is built for a greatest number of threads, 64 on Debian. Whenever it is called, it
// lowers OpenMP's number to that, so ours is kept here. It also has buffers for only that many
// callers at once, and corrupts the heap if there are more.

extern "C" void openblas_set_num_threads(int count);
extern "C" int openblas_get_num_threads();

namespace lrfsi {
namespace {

int wanted_threads = 0;
int granted_threads = 0; // by OpenBLAS

void run_tasks(int n_workers, int count, const std::function<void(int)> &task) {
  if (count <= 1 || is_in_parallel_task()) {
    for (int i = 0; i < count; ++i)
      task(i);
    return;
  }
  // An exception must not leave an OpenMP region.
  std::exception_ptr failure;
  std::atomic<long> next = 0;
  // The team is always whole, since OpenMP ends the threads that a smaller one leaves out.
#pragma omp parallel num_threads(n_threads()) default(none) \
    shared(n_workers, count, task, failure, next)
  if (omp_get_thread_num() < n_workers)
    for (long i = next++; i < count; i = next++) {
      try {
        task(static_cast<int>(i));
      } catch (...) {
#pragma omp critical
        failure = std::current_exception();
      }
    }
  if (failure)
    std::rethrow_exception(failure);
}

void run_ranges(int n_workers, int count, int grain, const std::function<void(int, int)> &task) {
  run_tasks(n_workers, static_cast<int>((count + (grain - 1L)) / grain),
            [&](int piece) { task(piece * grain, std::min(grain, count - piece * grain)); });
}

} // namespace

int n_threads() {
  // Any other number was set by the calling program, through OpenMP itself.
  const int of_openmp = omp_get_max_threads();
  return of_openmp == granted_threads ? wanted_threads : of_openmp;
}

void set_n_threads(int count) {
  openblas_set_num_threads(count);
  granted_threads = openblas_get_num_threads();
  wanted_threads = std::max(count, granted_threads);
  omp_set_num_threads(granted_threads);
}

bool is_in_parallel_task() {
  return omp_in_parallel() != 0;
}

void parallel_for(int count, const std::function<void(int)> &task) {
  run_tasks(omp_get_max_threads(), count, task);
}

void parallel_for_ranges(int count, int grain, const std::function<void(int, int)> &task) {
  run_ranges(omp_get_max_threads(), count, grain, task);
}

void parallel_for_without_blas(int count, const std::function<void(int)> &task) {
  run_tasks(n_threads(), count, task);
}

void parallel_for_ranges_without_blas(int count, int grain,
                                      const std::function<void(int, int)> &task) {
  run_ranges(n_threads(), count, grain, task);
}

} // namespace lrfsi
