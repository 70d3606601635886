// For libFuzzer; see run.sh.

#include "io/any_input.h"

#include <cstdint>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  lrfsi::test::feed_all_parsers({data, data + size}, "samples.csv");
  return 0;
}
