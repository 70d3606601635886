#pragma once

#include "coupling/step_map.h"

namespace lrfsi {

/// The diagonal scaling P, with one weight for each field. Only their ratios matter, so the largest
/// is one.
class FieldWeights {
public:
  FieldWeights(const Interface &interface, FieldScaling scaling)
      : scaling_(scaling),
        weights_(interface.n_fields()),
        shares_(Vector::Zero(interface.n_fields())) {
    for (int f = 0; f < weights_.size(); ++f)
      weights_[f] = interface.fields[f].weight;
    weights_ /= weights_.maxCoeff();
  }

  const Vector &values() const { return weights_; }

  void begin_step() { shares_.setZero(); }

  /// From now on the weights stay as they are.
  void freeze() { scaling_ = FieldScaling::constant; }

  /// `iterate` must have a residual. A field of size zero keeps its place beside the largest.
  void update(const Iterate &iterate) {
    if (scaling_ == FieldScaling::constant)
      return;
    shares_ += iterate.residual_norms.normalized();
    const Vector &sizes = scaling_ == FieldScaling::value      ? iterate.image_norms
                          : scaling_ == FieldScaling::residual ? iterate.residual_norms
                                                               : shares_;
    int largest = 0;
    const double reference = sizes.maxCoeff(&largest) * weights_[largest];
    // Beyond this ratio a size is as good as zero, and its weight could overflow.
    constexpr double least_ratio = 1e-30;
    weights_ = (sizes.array() > least_ratio * sizes[largest])
                   .select(reference * sizes.cwiseInverse(), weights_);
    weights_ /= weights_.maxCoeff();
  }

private:
  FieldScaling scaling_;
  Vector weights_;
  Vector shares_;
};

} // namespace lrfsi
