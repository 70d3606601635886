#pragma once

#include "coupling/field_weights.h"

namespace lrfsi {

/// One of the coupling methods, with what it remembers from step to step.
class Accelerator {
public:
  Accelerator(Interface interface, const CouplingSettings &settings)
      : interface(std::move(interface)),
        settings(settings),
        weights(this->interface, settings.scaling) {}
  virtual ~Accelerator() = default;
  Accelerator(const Accelerator &) = delete;
  Accelerator &operator=(const Accelerator &) = delete;

  /// Iterate until `map` accepts, which `current` may from the start. Throws StepFailure.
  virtual Iterate converge(StepMap &map, Iterate current) = 0;

  virtual int dimension() const { return 0; }

  const Interface interface;
  const CouplingSettings settings;
  FieldWeights weights;
};

std::unique_ptr<Accelerator> make_subiteration(const Interface &interface,
                                               const CouplingSettings &settings);
std::unique_ptr<Accelerator> make_aitken(const Interface &interface,
                                         const CouplingSettings &settings);
std::unique_ptr<Accelerator> make_interface_gmres(const Interface &interface,
                                                  const CouplingSettings &settings);
std::unique_ptr<Accelerator> make_iqn_ils(const Interface &interface,
                                          const CouplingSettings &settings);
std::unique_ptr<Accelerator> make_imvj(const Interface &interface,
                                       const CouplingSettings &settings);

} // namespace lrfsi
