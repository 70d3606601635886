// The methods that only choose the length of the step x <- x + omega r.

#include "coupling/accelerator.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lrfsi {
namespace {

class Subiteration final : public Accelerator {
public:
  using Accelerator::Accelerator;

  Iterate converge(StepMap &map, Iterate current) override {
    // A convergent iteration may first grow, since H is far from normal, but not by this much.
    constexpr double most_growth = 100;
    while (!map.accepts(current)) {
      current = map.advance(current, settings.relaxation * current.residual);
      if (map.report().residual > most_growth)
        throw StepFailure(
            fmt::format("subiteration diverges: in {} evaluations the residual grew {:.0f}-fold; "
                        "choose another method, or a smaller relaxation",
                        map.report().evaluations, map.report().residual));
    }
    return current;
  }
};

/// Irons and Tuck (1969): omega <- -omega r_old . (r - r_old) / |r - r_old|^2.
class Aitken final : public Accelerator {
public:
  using Accelerator::Accelerator;

  Iterate converge(StepMap &map, Iterate current) override {
    double omega = settings.reuse == Reuse::across_steps ? last_omega_ : settings.first_relaxation;
    while (!map.accepts(current)) {
      weights.update(current);
      Iterate next = map.advance(current, omega * current.residual);
      // The step as taken, which may be shorter than omega r.
      Matrix changes(current.x.size(), 2);
      changes << next.x - current.x, next.residual - current.residual;
      const Matrix products = inner_products(interface.communicator, changes, changes.col(1),
                                             interface.by_entry(weights.values()));
      omega = -products(0) / products(1);
      // Where r and its change are orthogonal, omega would shrink for ever.
      if (!std::isfinite(omega) || std::abs(omega) < settings.first_relaxation / 100)
        omega = settings.first_relaxation;
      current = std::move(next);
    }
    last_omega_ = std::clamp(omega, settings.first_relaxation / 100, 1.);
    return current;
  }

private:
  double last_omega_ = settings.first_relaxation;
};

} // namespace

std::unique_ptr<Accelerator> make_subiteration(const Interface &interface,
                                               const CouplingSettings &settings) {
  return std::make_unique<Subiteration>(interface, settings);
}

std::unique_ptr<Accelerator> make_aitken(const Interface &interface,
                                         const CouplingSettings &settings) {
  return std::make_unique<Aitken>(interface, settings);
}

} // namespace lrfsi
