#pragma once

#include <lrfsi/fsi/problem.h>
#include <lrfsi/io/step.h>

namespace lrfsi {

/// The samples that have converged although rounding errors keep them above the tolerance.
std::vector<int> converged_by_rounding(const SweepResult &result);

/// A warning if the estimated error of a field is past its bound, and else nothing.
std::string doubt_about_fields(const SweepResult &result, double tolerance);

/// A short table of the results, and which files to open.
void log_results(const std::filesystem::path &folder, const FsiSettings &settings,
                 const FsiProblem &problem, const Evolution &evolution, const Matrix &mesh_errors);

/// Say which samples failed and why, and give the exit code.
ExitCode report_failures(const FsiSettings &settings, const Evolution &evolution);

} // namespace lrfsi
