#include "base/warnings.h"

#include <lrfsi/base/log.h>

#include <algorithm>

namespace lrfsi {
namespace {

std::vector<Warning> given_warnings;

} // namespace

void warn(const std::string &topic, const std::string &text) {
  if (std::any_of(given_warnings.begin(), given_warnings.end(),
                  [&](const Warning &given) { return given.topic == topic; }))
    return;
  given_warnings.push_back({topic, text});
  log_line("Warning    " + text);
}

const std::vector<Warning> &warnings() {
  return given_warnings;
}

void forget_warnings() {
  given_warnings.clear();
}

void share_warning(const Communicator &communicator, const std::string &topic) {
  std::string text;
  for (const Warning &warning : warnings())
    if (warning.topic == topic)
      text = warning.text;
  const int from = static_cast<int>(communicator.max(text.empty() ? -1 : communicator.rank()));
  if (from >= 0)
    warn(topic, communicator.broadcast(text, from));
}

} // namespace lrfsi
