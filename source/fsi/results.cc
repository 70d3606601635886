#include "fsi/parameters.h"
#include "io/summary.h"
#include "io/vtu.h"

#include <lrfsi/base/timer.h>
#include <lrfsi/fsi/results.h>

#include <fmt/format.h>

#include <ostream>

namespace lrfsi {
namespace {

// The size of the factors, over that of all solutions written out.
double stored_fraction(const SweepResult &result, double n_unknowns) {
  double stored = 0;
  for (const SolutionPiece &piece : result.pieces)
    stored += piece.states.rank() * (n_unknowns + piece.states.n_columns());
  return stored / (n_unknowns * result.n_samples());
}

nlohmann::ordered_json summary_of(const Evolution &evolution, const FsiSettings &settings,
                                  int n_unknowns) {
  const SweepResult &result = evolution.result;
  nlohmann::ordered_json summary{{"samples", result.n_samples()},
                                 {"unknowns", n_unknowns},
                                 {"rank", result.rank()},
                                 {"clusters", result.pieces.size()},
                                 {"stored_fraction", stored_fraction(result, n_unknowns)},
                                 {"max_residual", evolution.max_residual},
                                 {"converged", result.n_converged() == result.n_samples()},
                                 {"converged_samples", result.n_converged()},
                                 {"factorizations", result.factorizations}};
  if (settings.time.end > 0)
    summary.update({{"time", evolution.time},
                    {"steps", evolution.n_steps},
                    {"cut_steps", evolution.n_cuts},
                    {"max_rank", evolution.max_rank}});
  if (!evolution.stop_reason.empty())
    summary["stop_reason"] = evolution.stop_reason;
  if (std::isfinite(evolution.least_margin))
    summary["min_determinant"] = evolution.least_margin;
  if (!result.error_estimates.empty())
    summary["error_estimates"] = result.error_estimates;
  for (const auto &[sample, reason] : result.failures)
    summary["failures"].push_back({{"sample", sample}, {"reason", reason}});
  return summary;
}

} // namespace

ResultWriter::ResultWriter(const OutputFolder &folder, const FsiSettings &settings,
                           const FsiProblem &problem)
    : folder_(folder), settings_(settings), problem_(problem) {
  for (const int sample : chosen_samples(settings.output.vtu_samples,
                                         static_cast<int>(settings.parameters.samples.cols())))
    series_[sample] = {};
}

// fmt writes the fewest digits that read back as the same number.
void ResultWriter::write_rows(std::ostream &out, const Evolution &evolution, bool with_time,
                              bool with_header) const {
  const SweepResult &result = evolution.result;
  if (with_header) {
    out << (with_time ? "time,sample" : "sample");
    for (int row = 0; row < n_fsi_parameters; ++row)
      out << ',' << parameter_keys()[row].column();
    out << fmt::format(",residual,converged,{}\n", fmt::join(problem_.output_names(), ","));
  }
  const std::string time = with_time ? fmt::format("{},", evolution.time) : "";
  for (int sample = 0; sample < result.n_samples(); ++sample) {
    const Vector parameters = problem_.lame_form(settings_.parameters.samples.col(sample));
    const Vector outputs = result.outputs.col(sample);
    out << fmt::format("{}{},{},{},{},{}\n", time, sample, fmt::join(parameters, ","),
                       result.residuals[sample], result.converged[sample] ? 1 : 0,
                       fmt::join(outputs, ","));
  }
}

void ResultWriter::write_fields(const Evolution &evolution) {
  const bool is_in_time = settings_.time.end > 0;
  const std::string step = is_in_time ? fmt::format("-step-{:05}", evolution.n_steps) : "";
  for (auto &[sample, series] : series_) {
    const Matrix state = problem_.rows().gather(evolution.result.state(sample));
    const bool has_missed = !evolution.result.converged[sample] && evolution.stop_reason.empty();
    series.emplace_back(
        is_in_time ? evolution.time : sample,
        fmt::format("sample-{:05}{}{}.vtu", sample, step, has_missed ? "-not-converged" : ""));
    folder_.write(series.back().second, [&](std::ostream &out) { problem_.write_vtu(out, state); });
  }
  last_step_with_fields_ = evolution.n_steps;
}

// solution.pvd runs over the samples; in time it runs over the steps of the first, and each has its
// own.
void ResultWriter::write_collections() const {
  const bool is_in_time = settings_.time.end > 0;
  Series main_series;
  for (const auto &entry : series_) {
    if (main_series.empty() || !is_in_time)
      main_series.insert(main_series.end(), entry.second.begin(), entry.second.end());
    if (is_in_time)
      folder_.write(fmt::format("sample-{:05}.pvd", entry.first),
                    [&](std::ostream &out) { write_pvd(out, entry.second); });
  }
  folder_.write("solution.pvd", [&](std::ostream &out) { write_pvd(out, main_series); });
}

void ResultWriter::add_step(const Evolution &evolution) {
  constexpr int most_automatic_files = 100;
  const ScopedTimer timer("output");
  const bool is_first = evolution.n_steps == 1;
  folder_.append("history.csv", is_first,
                 [&](std::ostream &out) { write_rows(out, evolution, true, is_first); });
  const int given = settings_.output.vtu_interval;
  if (evolution.n_steps %
          (given > 0 ? given : (settings_.time.n_steps() - 1) / most_automatic_files + 1) ==
      0)
    write_fields(evolution);
}

void ResultWriter::finish(const Evolution &evolution) {
  {
    const ScopedTimer timer("output");
    folder_.write("samples.csv",
                  [&](std::ostream &out) { write_rows(out, evolution, false, true); });
    if (settings_.time.end > 0 && evolution.n_steps == 0)
      folder_.append("history.csv", true,
                     [&](std::ostream &out) { write_rows(out, {}, true, true); });
    if (settings_.time.end > 0)
      folder_.publish("history.csv");
    if (last_step_with_fields_ != evolution.n_steps)
      write_fields(evolution);
    write_collections();
  }
  write_summary(folder_, summary_of(evolution, settings_, problem_.rows().n_rows()));
}

} // namespace lrfsi
