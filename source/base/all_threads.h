#pragma once

#include <functional>

namespace lrfsi {

/// Whether the caller is a task of a parallel loop, so that a further loop would get one thread.
bool is_in_parallel_task();

// Like parallel_for and parallel_for_ranges, which use no more threads than OpenBLAS is built for.
// These use all, so a task must not call BLAS, as a product of Eigen's matrices does.

void parallel_for_without_blas(int count, const std::function<void(int)> &task);
void parallel_for_ranges_without_blas(int count, int grain,
                                      const std::function<void(int, int)> &task);

} // namespace lrfsi
