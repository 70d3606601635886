#pragma once

#include "sweep/newton.h"
#include "sweep/piece_builder.h"

namespace lrfsi {

/// Solve for a batch of samples themselves, from `states`, with the factorization at hand. Those
/// for which it does not contract go on to Newton's method. Those for which that fails too leave
/// the piece, and are returned with the reason.
std::map<int, std::string> solve_samples(SweepContext &context, PieceBuilder &piece,
                                         const std::vector<int> &some, Matrix states,
                                         double tolerance);

/// A few converged samples: those with the largest residuals, and some spread among the rest.
std::vector<int> likely_worst_samples(const SweepResult &result, std::vector<int> samples);

/// Raise the result's estimates of each field's error by those of some samples. An estimate is the
/// change that a few more steps would make.
void estimate_errors(SweepContext &context, const std::vector<int> &samples, const Matrix &states);

} // namespace lrfsi
