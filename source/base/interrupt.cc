#include <lrfsi/base/interrupt.h>

#include <atomic>
#include <csignal>

namespace lrfsi {
namespace {

std::atomic<bool> is_asked_to_stop = false;

void ask_to_stop(int /*signal*/) {
  is_asked_to_stop = true;
}

} // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = ask_to_stop;
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

void stop_if_asked(const Communicator &communicator) {
  if (communicator.any(is_asked_to_stop.exchange(false)))
    throw Interrupted("stopped on request; add --resume to go on from here");
}

} // namespace lrfsi
