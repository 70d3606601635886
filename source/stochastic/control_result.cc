#include "stochastic/control_result.h"

#include <lrfsi/base/log.h>

namespace lrfsi {

ExitCode publish(const ControlResult &result, const StochasticSettings &settings,
                 MomentWriter &writer) {
  writer.record_solve(result.report);
  for (int index = 0; index < settings.n_times(); ++index)
    writer.record_time(index, result.fields, index);
  const double cost =
      (result.tracking + settings.alpha * result.variance + settings.beta * result.effort) / 2;
  log_line(fmt::format("\nControl    cost {:.8g}, tracking {:.8g}", cost, result.tracking));
  nlohmann::ordered_json summary{{"ranks", result.ranks},
                                 {"cost", cost},
                                 {"tracking", result.tracking},
                                 {"state_deviation", std::sqrt(result.variance)},
                                 {"control_norm", std::sqrt(result.effort)}};
  summary.update(result.more_summary);
  return writer.finish(result.fields, summary);
}

} // namespace lrfsi
