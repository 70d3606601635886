#pragma once

#include <lrfsi/sweep/interpolant.h>

namespace lrfsi {

/// The samples in a box.
struct Region {
  ParameterBox box;
  std::vector<int> samples;

  int size() const { return static_cast<int>(samples.size()); }

  /// The parts above and below `cut`, if they have samples. They meet, so that every point of the
  /// range stays in a box.
  std::vector<Region> parts(int parameter, double cut, const SampleSet &all) const;
};

/// Up to `count` regions with about as many samples each, which together fill the box.
std::vector<Region> split_evenly(const Region &region, const SampleSet &all, int count);

} // namespace lrfsi
