#include <lrfsi/base/runtime.h>

#include <gtest/gtest.h>

// Tests run on any number of ranks, but for those of suites named Serial*.
int main(int argc, char **argv) {
  const lrfsi::Runtime runtime;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
