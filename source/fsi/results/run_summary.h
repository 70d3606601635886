#pragma once

#include <lrfsi/fsi/problem.h>

#include <nlohmann/json.hpp>

namespace lrfsi {

/// The entries of summary.json: sizes, convergence, and each output's statistics over the converged
/// samples.
/// `mesh_errors` is (output, sample), or empty.
nlohmann::ordered_json run_summary(const FsiSettings &settings, const FsiProblem &problem,
                                   const Evolution &evolution, const Matrix &mesh_errors);

} // namespace lrfsi
