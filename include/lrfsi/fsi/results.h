#pragma once

#include <lrfsi/fsi/problem.h>
#include <lrfsi/io/output_folder.h>
#include <lrfsi/io/step.h>

namespace lrfsi {

/// Write samples.csv, the VTU files with their PVD, and summary.json.
void write_results(const OutputFolder &folder, const FsiSettings &settings,
                   const FsiProblem &problem, const SweepResult &result);

/// Log a short table of the results, say which samples failed and why, and give the exit code.
ExitCode report_results(const OutputFolder &folder, const FsiSettings &settings,
                        const FsiProblem &problem, const SweepResult &result);

} // namespace lrfsi
