#pragma once

#include <lrfsi/fsi/problem.h>
#include <lrfsi/io/output_folder.h>
#include <lrfsi/io/step.h>

namespace lrfsi {

/// Writes the tables, the VTU files with their PVD, and summary.json. A stationary result counts as
/// an evolution of no steps.
class ResultWriter {
public:
  ResultWriter(const OutputFolder &folder, const FsiSettings &settings, const FsiProblem &problem);

  /// Call it after each step in time.
  void add_step(const Evolution &evolution);

  void finish(const Evolution &evolution);

private:
  using Series = std::vector<std::pair<double, std::string>>;

  void write_rows(std::ostream &out, const Evolution &evolution, bool with_time,
                  bool with_header) const;
  void write_fields(const Evolution &evolution);
  void write_collections() const;

  const OutputFolder &folder_;
  const FsiSettings &settings_;
  const FsiProblem &problem_;
  std::map<int, Series> series_; ///< of each chosen sample
  int last_step_with_fields_ = -1;
};

/// Log a short table of the results, say which samples failed and why, and give the exit code.
ExitCode report_results(const OutputFolder &folder, const FsiSettings &settings,
                        const FsiProblem &problem, const Evolution &evolution);

} // namespace lrfsi
