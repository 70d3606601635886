#pragma once

#include "stochastic/moment_writer.h"

namespace lrfsi {

struct ControlResult {
  std::vector<NodalField> fields; ///< the state first
  ResidualReport report;
  std::vector<int> ranks;

  // The squares of three norms over space, time and chance:
  double tracking = 0;
  double variance = 0;
  double effort = 0;

  nlohmann::ordered_json more_summary = nlohmann::ordered_json::object();
};

/// Write all files, and tell the user.
ExitCode publish(const ControlResult &result, const StochasticSettings &settings,
                 MomentWriter &writer);

} // namespace lrfsi
