#pragma once

#include <lrfsi/lowrank/low_rank_matrix.h>

namespace lrfsi {

/// How many leading singular values `rule` keeps, if those up to `noise` in all mean nothing.
int kept_rank(const Vector &sigma, const Truncation &rule, double noise = 0);

struct TruncatedSVD {
  LowRankMatrix matrix;
  Vector sigma; ///< also those that were dropped
};

/// As `truncated`, in the norm |measure(x)|.
TruncatedSVD truncated_svd(const Communicator &communicator, const LowRankMatrix &x,
                           const Truncation &rule, const LinearMap &measure);

} // namespace lrfsi
