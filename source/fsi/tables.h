#pragma once

#include <lrfsi/fsi/problem.h>

#include <iosfwd>

// The rows of samples.csv and, with a time in front, of history.csv.

namespace lrfsi {

void write_header(std::ostream &out, const FsiProblem &problem, bool with_time);

void write_row(std::ostream &out, const FsiProblem &problem, const SampleSet &samples,
               const SweepResult &result, int sample);

} // namespace lrfsi
