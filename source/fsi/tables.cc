#include "fsi/tables.h"

#include "fsi/parameters.h"

#include <fmt/format.h>

#include <ostream>

namespace lrfsi {

void write_header(std::ostream &out, const FsiProblem &problem, bool with_time) {
  out << (with_time ? "time,sample" : "sample");
  for (int row = 0; row < n_fsi_parameters; ++row)
    out << ',' << parameter_keys()[row].column();
  out << fmt::format(",residual,converged,{}\n", fmt::join(problem.output_names(), ","));
}

// fmt writes the fewest digits that read back as the same number.
void write_row(std::ostream &out, const FsiProblem &problem, const SampleSet &samples,
               const SweepResult &result, int sample) {
  const Vector parameters = problem.lame_form(samples.col(sample));
  const Vector outputs = result.outputs.col(sample);
  out << fmt::format("{},{},{},{},{}\n", sample, fmt::join(parameters, ","),
                     result.residuals[sample], result.converged[sample] ? 1 : 0,
                     fmt::join(outputs, ","));
}

} // namespace lrfsi
