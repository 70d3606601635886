#pragma once

#include <cstddef>

namespace lrfsi {

/// The calling thread's own room for `bytes`, aligned for any SIMD register. It is kept from call
/// to call, since fresh memory would fault in all of its pages. The next call takes it back.
void *scratch_bytes(std::size_t bytes);

template <class Item>
Item *scratch(std::size_t count) {
  return static_cast<Item *>(scratch_bytes(count * sizeof(Item)));
}

} // namespace lrfsi
