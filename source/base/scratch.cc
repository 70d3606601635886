#include "base/scratch.h"

#include <vector>

namespace lrfsi {

void *scratch_bytes(std::size_t bytes) {
  struct alignas(64) CacheLine {
    char bytes[64];
  };
  thread_local std::vector<CacheLine> lines;
  if (lines.size() * sizeof(CacheLine) < bytes) {
    lines = std::vector<CacheLine>();
    lines.resize(bytes / sizeof(CacheLine) + 1);
  }
  return lines.data();
}

} // namespace lrfsi
