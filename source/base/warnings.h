#pragma once

#include <lrfsi/base/communicator.h>

#include <string>
#include <vector>

namespace lrfsi {

/// Something that the user must know before trusting a result that has converged. It goes into the
/// log now, and into summary.json and the report later. `topic` names its kind, and only the first
/// warning on a topic counts.
void warn(const std::string &topic, const std::string &text);

/// Give every rank the warning on `topic` that any has, such as a rank of another group.
void share_warning(const Communicator &communicator, const std::string &topic);

struct Warning {
  std::string topic;
  std::string text;
};

/// Those of this process so far.
const std::vector<Warning> &warnings();

/// For a program that goes on to another case.
void forget_warnings();

} // namespace lrfsi
