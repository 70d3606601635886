#pragma once

#include <lrfsi/fsi/problem.h>
#include <lrfsi/io/step.h>

namespace lrfsi {

/// A short table of the results, and which files to open.
void log_results(const std::filesystem::path &folder, const FsiSettings &settings,
                 const FsiProblem &problem, const Evolution &evolution);

/// Say which samples failed and why, and give the exit code.
ExitCode report_failures(const FsiSettings &settings, const Evolution &evolution);

} // namespace lrfsi
