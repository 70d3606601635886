#pragma once

#include <algorithm>
#include <vector>

namespace lrfsi {

/// Consecutive samples that share one Newton step.
struct Cluster {
  int first;
  int size;

  int upper_median() const { return first + size / 2; }
};

/// Equation (9) of Benner, Richter and Weinhandl: equal sizes, and the last takes what is left.
/// There are no more clusters than samples.
inline std::vector<Cluster> consecutive_clusters(int n_samples, int n_clusters) {
  std::vector<Cluster> clusters(std::min(n_clusters, n_samples));
  int first = 0;
  for (Cluster &cluster : clusters) {
    const int share = n_samples / static_cast<int>(clusters.size());
    cluster = {first, &cluster == &clusters.back() ? n_samples - first : share};
    first += share;
  }
  return clusters;
}

} // namespace lrfsi
