#include "base/warnings.h"
#include "fe/vtu.h"
#include "fsi/checks/pitfalls.h"
#include "fsi/results/checkpoint.h"
#include "fsi/results/closing_log.h"
#include "fsi/results/mesh_errors.h"
#include "fsi/results/run_summary.h"
#include "fsi/results/sweep_storage.h"
#include "fsi/results/tables.h"
#include "fsi/setup/chosen_samples.h"
#include "fsi/setup/parameters.h"
#include "output/result_files.h"

#include <lrfsi/base/interrupt.h>
#include <lrfsi/base/log.h>
#include <lrfsi/base/timer.h>
#include <lrfsi/fsi/results.h>
#include <lrfsi/sweep/statistics.h>

#include <fmt/format.h>

#include <ostream>

namespace lrfsi {

// A run in time adds to history.csv in each step, and writes the VTU files and a step-N.h5 for each
// stored step. In the end, solution.h5 is made of those and the last step. A stationary result is
// just a last step.

constexpr const char *files_of_step_fsi =
    R"((case|state|solution|(piece|step)-\d+)\.h5|(samples|history)\.csv|(solution|sample-\d+)\.pvd|)"
    R"((statistics|sample-\d+(-step-\d+)?(-not-converged)?)\.vtu)";

struct ResultWriter::Files {
  Files(const StepOptions &options, const ParameterTable &keys, const FsiSettings &settings,
        const FsiProblem &problem)
      : settings(settings),
        problem(problem),
        record{options.case_name, keys.to_text(false), keys.values(), settings, problem},
        results(problem.rows().communicator(), options.output_folder, files_of_step_fsi),
        work(results.work()),
        checkpoint(work, record, options.resume),
        backflow(problem),
        history_table(problem, settings.output.mesh_error) {
    results.begin();
    if (settings.output.mesh_error)
      mesh_errors.emplace(settings, problem.rows().communicator());
  }

  // Empty unless they were asked for.
  Matrix mesh_errors_of(const Evolution &evolution) const {
    return mesh_errors ? mesh_errors->of(evolution) : Matrix();
  }

  bool is_in_time() const { return settings.time.end > 0; }

  void append_history(const Evolution &evolution) {
    written.history_bytes =
        work.append("history.csv", written.history_bytes, [&](std::ostream &out) {
          if (written.history_bytes == 0)
            out << "time," << history_table.header();
          const Matrix errors = mesh_errors_of(evolution);
          for (int sample = 0; sample < evolution.result.n_samples(); ++sample)
            out << fmt::format("{},", evolution.time)
                << history_table.row(settings.parameters.samples, evolution.result, sample, errors);
        });
  }

  void write_fields(const Evolution &evolution) {
    const auto step = is_in_time() ? std::optional(evolution.n_steps) : std::nullopt;
    for (const int sample :
         chosen_samples(settings.output.vtu_samples, evolution.result.n_samples())) {
      const Matrix state = problem.rows().gather(evolution.result.state(sample));
      const bool has_missed = !evolution.result.converged[sample] && evolution.stop_reason.empty();
      const std::string name = field_file_name(sample, step, has_missed);
      work.write(name, [&](std::ostream &out) {
        problem.write_sample_vtu(out, state, settings.parameters.samples.col(sample));
      });
      written.field_files.push_back({sample, is_in_time() ? evolution.time : sample, name});
    }
  }

  // A step as it is stored, whole on the root.
  struct WholeStep {
    Evolution evolution;
    StateStatistics statistics;
    const FsiProblem &problem;
    Matrix mesh_errors;

    bool has_statistics() const { return evolution.result.n_converged() > 1; }
    double bytes() const {
      return stored_size(evolution) + 16. * statistics.mean.size() + 8. * mesh_errors.size();
    }

    void write(const Hdf5Group &group) const {
      write_evolution(group, evolution);
      write_warnings(group);
      write_dirichlet_weights(group, problem, evolution);
      if (mesh_errors.size() > 0)
        group.write_matrix("mesh_errors", mesh_errors);
      if (has_statistics()) {
        group.write_vector("mean", statistics.mean);
        group.write_vector("std", statistics.standard_deviation);
      }
    }
  };

  WholeStep gather(const Evolution &evolution) const {
    const RowPartition &rows = problem.rows();
    const auto [mean, deviation] = state_statistics(evolution.result);
    return {gathered(rows, evolution),
            {rows.gather(mean).reshaped(), rows.gather(deviation).reshaped()},
            problem,
            mesh_errors_of(evolution)};
  }

  void store_step(const Evolution &evolution) {
    write_fields(evolution);
    const WholeStep step = gather(evolution);
    work.write_hdf5(step_file(evolution.n_steps), step.bytes(),
                    [&](const Hdf5Group &file) { step.write(file.add_group("step")); });
    written.stored_steps.push_back(evolution.n_steps);
  }

  void write_solution_file(const WholeStep &last) {
    double bytes = record.stored_size() + last.bytes();
    work.communicator().on_root([&] {
      for (const int step : written.stored_steps)
        bytes +=
            1e4 + static_cast<double>(std::filesystem::file_size(work.path() / step_file(step)));
    });
    results.write_hdf5("solution.h5", bytes, [&](const Hdf5Group &file) {
      record.write(file);
      const Hdf5Group steps = file.add_group("steps");
      for (const int step : written.stored_steps)
        steps.copy_from(open_stored(work.path() / step_file(step)), "step", step_name(step));
      last.write(steps.add_group(step_name(last.evolution.n_steps)));
    });
  }

  // solution.pvd runs over the samples. In time it runs over the steps of the first, and each has
  // its own.
  void write_collections() {
    std::map<std::string, std::vector<std::pair<double, std::string>>> collections{
        {"solution.pvd", {}}};
    for (const FieldFile &file : written.field_files) {
      if (!is_in_time() || file.sample == written.field_files.front().sample)
        collections["solution.pvd"].emplace_back(file.time, file.name);
      if (is_in_time())
        collections[fmt::format("sample-{:05}.pvd", file.sample)].emplace_back(file.time,
                                                                               file.name);
    }
    for (const auto &collection : collections)
      results.write(collection.first,
                    [&](std::ostream &out) { write_pvd(out, collection.second); });
  }

  // All but the summary.
  void write_last_files(const Evolution &evolution) {
    const ScopedTimer timer("output");
    // A run that stops early may have stored its last step already, but without the reason.
    if (!written.stored_steps.empty() && written.stored_steps.back() == evolution.n_steps)
      written.stored_steps.pop_back();
    else
      write_fields(evolution);
    for (const FieldFile &file : written.field_files)
      results.add(file.name);
    write_collections();

    const WholeStep last = gather(evolution);
    write_solution_file(last);
    results.write_text("parameters.prm", record.parameters);
    results.write("samples.csv", [&](std::ostream &out) {
      const SampleTable table(problem, settings.output.mesh_error);
      out << table.header();
      for (int sample = 0; sample < evolution.result.n_samples(); ++sample)
        out << table.row(settings.parameters.samples, evolution.result, sample, last.mesh_errors);
    });
    if (last.has_statistics())
      results.write("statistics.vtu", [&](std::ostream &out) {
        problem.write_vtu(
            out, {{"_mean", last.statistics.mean}, {"_std", last.statistics.standard_deviation}});
      });
    if (is_in_time()) {
      append_history({}); // the header, if no step was taken
      results.add("history.csv");
    }
  }

  const FsiSettings &settings;
  const FsiProblem &problem;
  const CaseRecord record;
  ResultFiles results;
  const WorkFolder &work;
  Checkpoint checkpoint;
  BackflowWatch backflow;
  SampleTable history_table;
  WrittenSteps written;
  std::optional<MeshErrors> mesh_errors;
};

ResultWriter::ResultWriter(const StepOptions &options, const ParameterTable &keys,
                           const FsiSettings &settings, const FsiProblem &problem) {
  catch_stop_signals();
  files_ = std::make_unique<Files>(options, keys, settings, problem);
}

ResultWriter::~ResultWriter() = default;

SweepHooks ResultWriter::sweep_hooks() {
  const auto save = [this](const SweepResult &so_far, const SweepGroup &group) {
    files_->checkpoint.save_last_piece(so_far, group);
  };
  return {files_->checkpoint.load_pieces(),
          [this, save](const SweepResult &so_far) {
            save(so_far, {0, 1, files_->problem.rows()});
          },
          save};
}

StepHooks ResultWriter::step_hooks() {
  Files &files = *files_;
  const auto on_step = [&files](const Evolution &evolution) {
    const ScopedTimer timer("output");
    const int n_steps = files.settings.time.n_steps();
    files.backflow.observe(evolution.result, evolution.time);
    files.append_history(evolution);
    if (evolution.n_steps < n_steps &&
        evolution.n_steps % files.settings.time.stored_interval(files.settings.output.interval) ==
            0)
      files.store_step(evolution);
    // After the last step nothing is added to history.csv, which may then have been published.
    files.checkpoint.save_state(evolution, files.written, evolution.n_steps == n_steps);
  };
  const auto on_interrupt = [&files](const Evolution &evolution) {
    if (evolution.n_steps > 0)
      files.checkpoint.save_state(evolution, files.written, true);
  };
  Evolution earlier = files.checkpoint.load_state(files.written);
  // A history that release 0.1 has begun keeps its columns.
  const std::size_t header_size = ("time," + files.history_table.header()).size();
  if (earlier.n_steps > 0 &&
      files.work.size_of_lines("history.csv", 1) < static_cast<std::int64_t>(header_size))
    files.history_table.has_young_modulus = false;
  return {std::move(earlier), on_step, on_interrupt};
}

ExitCode ResultWriter::finish(const Evolution &evolution) {
  Files &files = *files_;
  files.backflow.observe(evolution.result, evolution.time);
  if (const std::string doubt =
          doubt_about_fields(evolution.result, files.settings.solver.tolerance);
      !doubt.empty())
    warn("fields", doubt);
  for (const char *topic : {"multigrid", "search"}) // which any group may have met
    share_warning(files.problem.rows().communicator(), topic);
  files.write_last_files(evolution);
  const Matrix mesh_errors = files.mesh_errors_of(evolution);
  files.results.publish(run_summary(files.settings, files.problem, evolution, mesh_errors),
                        files.settings.output.report, [&] {
                          log_results(files.results.path(), files.settings, files.problem,
                                      evolution, mesh_errors);
                        });
  return report_failures(files.settings, evolution);
}

} // namespace lrfsi
