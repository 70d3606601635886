#pragma once

#include <functional>

namespace lrfsi {

int n_threads();

/// Set the number of threads of this rank, for the project's own loops and for BLAS.
void set_n_threads(int count);

/// Call `task(i)` for 0 <= i < count, side by side. BLAS calls within a task use one thread.
void parallel_for(int count, const std::function<void(int)> &task);

/// Call `task(first, size)` for consecutive pieces of [0, count), of at most `grain` each.
void parallel_for_ranges(int count, int grain, const std::function<void(int, int)> &task);

} // namespace lrfsi
