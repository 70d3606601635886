// Linked into each program, and into no library.
//
// A block of states spans tens of thousands of pages, far more than the processor keeps addresses
// for. With huge pages a sweep takes a fifth less time, but many systems give them only on request.
// So the linker sends the program's allocations through here (its option --wrap), and whenever the
// heap has grown, they ask for huge pages in the new part. A refusal does no harm.

#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cstdint>
#include <new>

namespace {

void ask_for_huge_pages(char *first, const char *end) {
  first -= reinterpret_cast<std::uintptr_t>(first) % sysconf(_SC_PAGESIZE);
  madvise(first, end - first, MADV_HUGEPAGE);
}

void *with_huge_pages(void *block, std::size_t bytes) {
  constexpr std::size_t large = 4 << 20;
  static std::atomic<char *> known_end = static_cast<char *>(sbrk(0));
  char *const heap_end = static_cast<char *>(sbrk(0));
  if (char *const before = known_end; heap_end > before) {
    known_end = heap_end;
    ask_for_huge_pages(before, heap_end);
  }
  // The other threads have heaps of their own, which lie above it.
  if (char *const first = static_cast<char *>(block); bytes >= large && first > heap_end)
    ask_for_huge_pages(first, first + bytes);
  return block;
}

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the linker's names
extern "C" {

void *__real_malloc(std::size_t bytes);
void *__wrap_malloc(std::size_t bytes) {
  return with_huge_pages(__real_malloc(bytes), bytes);
}

// operator new, without and with an alignment
void *__real__Znwm(std::size_t bytes);
void *__wrap__Znwm(std::size_t bytes) {
  return with_huge_pages(__real__Znwm(bytes), bytes);
}

void *__real__ZnwmSt11align_val_t(std::size_t bytes, std::align_val_t alignment);
void *__wrap__ZnwmSt11align_val_t(std::size_t bytes, std::align_val_t alignment) {
  return with_huge_pages(__real__ZnwmSt11align_val_t(bytes, alignment), bytes);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
