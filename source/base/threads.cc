#include <lrfsi/base/threads.h>

#include <omp.h>

#include <algorithm>
#include <exception>

extern "C" void openblas_set_num_threads(int count);

namespace lrfsi {

int n_threads() {
  return omp_get_max_threads();
}

void set_n_threads(int count) {
  omp_set_num_threads(count);
  openblas_set_num_threads(count);
}

void parallel_for(int count, const std::function<void(int)> &task) {
  if (count == 1 || omp_in_parallel() != 0) {
    for (int i = 0; i < count; ++i)
      task(i);
    return;
  }
  // An exception must not leave an OpenMP region.
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) default(none) shared(count, task, failure)
  for (int i = 0; i < count; ++i) {
    try {
      task(i);
    } catch (...) {
#pragma omp critical
      failure = std::current_exception();
    }
  }
  if (failure)
    std::rethrow_exception(failure);
}

void parallel_for_ranges(int count, int grain, const std::function<void(int, int)> &task) {
  parallel_for((count + grain - 1) / grain,
               [&](int piece) { task(piece * grain, std::min(grain, count - piece * grain)); });
}

} // namespace lrfsi
