#include <lrfsi/sweep/sample_set.h>

namespace lrfsi {

SampleSet grid_samples(const std::vector<std::vector<double>> &axes) {
  std::size_t count = 1;
  for (const std::vector<double> &axis : axes)
    count *= axis.size();
  SampleSet samples(axes.size(), count);
  for (Eigen::Index j = 0; j < samples.cols(); ++j) {
    std::size_t rest = j;
    for (Eigen::Index p = 0; p < samples.rows(); ++p) {
      samples(p, j) = axes[p][rest % axes[p].size()];
      rest /= axes[p].size();
    }
  }
  return samples;
}

} // namespace lrfsi
