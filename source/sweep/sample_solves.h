#pragma once

#include "sweep/newton.h"
#include "sweep/piece_builder.h"

namespace lrfsi {

/// Solve for samples themselves, a batch at a time with the factorization at hand, from the states
/// that they have in `piece`. Those for which it does not contract go on to Newton's method.
void repair_samples(SweepContext &context, PieceBuilder &piece, const std::vector<int> &samples,
                    double tolerance);

/// A few converged samples: those with the largest residuals, and some spread among the rest.
std::vector<int> likely_worst_samples(const SweepResult &result, std::vector<int> samples);

/// Raise the result's estimates of each field's error by those of some samples. An estimate is the
/// change that a few more steps would make.
void estimate_errors(SweepContext &context, const std::vector<int> &samples, const Matrix &states);

} // namespace lrfsi
