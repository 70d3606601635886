#pragma once

#include "linalg/point.h"

#include <algorithm>
#include <vector>

namespace lrfsi {

/// For a mesh that follows a moving surface. The cells next to the surface are the smallest and
/// meet its corners, so they should move with it almost rigidly, and leave the straining to those
/// farther out.
class MeshStiffness {
public:
  /// Without any points of the `surface`, the stiffness is one everywhere.
  explicit MeshStiffness(std::vector<Point> surface) : surface_(std::move(surface)) {
    for (const Point &point : surface_)
      extent_ = std::max(extent_, (point - surface_.front()).norm());
  }

  double operator()(const Point &centre) const {
    double distance = extent_;
    for (const Point &point : surface_)
      distance = std::min(distance, (point - centre).norm());
    return extent_ == 0 ? 1 : extent_ / (distance + 1e-3 * extent_);
  }

private:
  std::vector<Point> surface_;
  double extent_ = 0;
};

} // namespace lrfsi
