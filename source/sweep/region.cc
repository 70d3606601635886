#include "sweep/region.h"

#include <algorithm>

namespace lrfsi {
namespace {

struct EvenCut {
  int parameter = 0;
  double place = 0;
  double unevenness = HUGE_VAL; // in twentieths of the samples, so that small ones tie
  double width = 0;

  bool is_better_than(const EvenCut &other) const {
    return std::pair(unevenness, -width) < std::pair(other.unevenness, -other.width);
  }
};

// Between two values of a parameter, with about `share` of the samples below.
EvenCut cut_across(int parameter, const Region &region, const SampleSet &all, double share) {
  Vector values = all(parameter, region.samples);
  std::sort(values.begin(), values.end());
  const double width = (values.maxCoeff() - values.minCoeff()) / values.cwiseAbs().maxCoeff();
  EvenCut best;
  double least_miss = HUGE_VAL;
  for (int below = 1; below < region.size(); ++below) {
    const double miss = std::abs(1. * below / region.size() - share);
    if (values[below - 1] < values[below] && miss < least_miss) {
      least_miss = miss;
      best = {parameter, (values[below - 1] + values[below]) / 2, std::floor(20 * miss), width};
    }
  }
  return best;
}

} // namespace

std::vector<Region> Region::parts(int parameter, double cut, const SampleSet &all) const {
  std::vector<Region> both(2, {box, {}});
  both[0].box.least[parameter] = both[1].box.greatest[parameter] = cut;
  for (const int sample : samples) {
    const double value = all(parameter, sample);
    both[value > cut || value == box.greatest[parameter] ? 0 : 1].samples.push_back(sample);
  }
  both.erase(std::remove_if(both.begin(), both.end(),
                            [](const Region &part) { return part.samples.empty(); }),
             both.end());
  return both;
}

// Of the even cuts, that across the widest range leaves the easiest polynomials.
std::vector<Region> split_evenly(const Region &region, const SampleSet &all, int count) {
  const int n_below = count / 2;
  EvenCut best;
  for (int parameter = 0; parameter < all.rows() && count > 1; ++parameter)
    if (const EvenCut cut = cut_across(parameter, region, all, 1. * n_below / count);
        cut.is_better_than(best))
      best = cut;
  if (best.unevenness == HUGE_VAL)
    return {region};
  const std::vector<Region> parts = region.parts(best.parameter, best.place, all);
  if (parts.size() < 2)
    return {region};
  std::vector<Region> regions = split_evenly(parts[1], all, n_below);
  for (Region &above : split_evenly(parts[0], all, count - static_cast<int>(regions.size())))
    regions.push_back(std::move(above));
  return regions;
}

} // namespace lrfsi
