#include <lrfsi/base/communicator.h>
#include <lrfsi/base/errors.h>
#include <lrfsi/base/threads.h>

#include <gmock/gmock.h>

namespace lrfsi::test {

TEST(Communicator, AnErrorOnTheRootReachesEveryRankWithItsKind) {
  const Communicator world;
  EXPECT_THAT([&] { world.on_root([] { throw InputError("bad key"); }); },
              testing::ThrowsMessage<InputError>("bad key"));
  EXPECT_THAT([&] { world.on_root([] { throw std::logic_error("disk full"); }); },
              testing::ThrowsMessage<RunError>("disk full"));
}

TEST(Threads, RangesCoverEachIndexOnce) {
  std::vector<int> visits(1003);
  parallel_for_ranges(1003, 100, [&](int first, int count) {
    for (int i = first; i < first + count; ++i)
      ++visits[i];
  });
  EXPECT_THAT(visits, testing::Each(1));
}

TEST(Threads, AnErrorInATaskReachesTheCaller) {
  const auto task = [](int i) {
    if (i == 5)
      throw RunError("five");
  };
  EXPECT_THROW(parallel_for(8, task), RunError);
}

} // namespace lrfsi::test
