#include "fsi/results/mesh_errors.h"

#include "base/warnings.h"
#include "fsi/second_level.h"

#include <lrfsi/base/log.h>

#include <fmt/core.h>

namespace lrfsi {
namespace {

Matrix converged_outputs(const SweepResult &result) {
  Matrix outputs = result.outputs;
  for (int sample = 0; sample < result.n_samples(); ++sample)
    if (!result.converged[sample])
      outputs.col(sample).setConstant(NAN);
  return outputs;
}

} // namespace

MeshErrors::MeshErrors(const FsiSettings &settings, const Communicator &communicator) {
  const FsiSettings second = second_level(settings);
  const std::unique_ptr<FsiProblem> problem = make_second_level(second, communicator);
  factor_ = second.geometry.refinements > settings.geometry.refinements ? 2 : 1;
  log_line(
      fmt::format("Level      for the mesh's error, with {} unknowns", problem->rows().n_rows()));
  const SampleSet &samples = second.parameters.samples;
  const auto keep = [&](const Evolution &evolution) {
    outputs_[evolution.n_steps] = converged_outputs(evolution.result);
  };
  const Evolution last =
      second.time.end > 0
          ? solve_in_time(*problem, samples, second.solver, second.time, {{}, keep, {}})
          : Evolution(solve_sweep(*problem, samples, second.solver));
  log_line("Level      of the case itself");
  if (second.time.end == 0)
    keep(last);
  const SweepResult &result = last.result;
  if (result.n_converged() < result.n_samples())
    warn("mesh error",
         fmt::format("{} of {} samples do not converge with Refinements = {}, so their mesh error "
                     "is nan{}",
                     result.n_samples() - result.n_converged(), result.n_samples(),
                     second.geometry.refinements,
                     last.stop_reason.empty() ? "" : fmt::format(" after t = {:.6g}", last.time)));
}

Matrix MeshErrors::of(const Evolution &evolution) const {
  const Matrix own = converged_outputs(evolution.result);
  const auto other = outputs_.find(evolution.n_steps);
  if (other == outputs_.end())
    return Matrix::Constant(own.rows(), own.cols(), NAN);
  return factor_ * (own - other->second).cwiseAbs();
}

} // namespace lrfsi
