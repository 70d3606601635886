#include "fsi/results/checkpoint.h"

#include "base/warnings.h"
#include "fsi/results/first_release.h"
#include "fsi/results/sweep_storage.h"
#include "fsi/setup/parameters.h"
#include "input/formula_tables.h"
#include "input/text.h"

#include <lrfsi/base/log.h>
#include <lrfsi/base/timer.h>

#include <fmt/format.h>

#include <map>
#include <set>
#include <utility>

namespace lrfsi {
namespace {

const char *const state_file = "state.h5";

std::string piece_file(int number) {
  return fmt::format("piece-{}.h5", number);
}

// A table counts by its numbers, wherever its file is.
std::map<std::string, std::string> comparable_values(
    const std::vector<std::pair<std::string, std::string>> &values, const FormulaTables &tables) {
  const auto numbers_of = [&](const std::string &file) {
    const auto table = tables.find(file);
    return table == tables.end() ? file
                                 : fmt::format("{}", fmt::join(table->second.reshaped(), ","));
  };
  std::map<std::string, std::string> by_key;
  for (const auto &[key, value] : values)
    by_key[key] = with_table_files(value, numbers_of);
  return by_key;
}

// A later end needs further rows in a table of the time, and those change nothing before them.
FormulaTables without_new_rows(FormulaTables tables, const FormulaTables &earlier) {
  for (auto &[file, table] : tables)
    for (const auto &[earlier_file, rows] : earlier)
      if (std::filesystem::path(file).filename() ==
              std::filesystem::path(earlier_file).filename() &&
          rows.cols() < table.cols() && table.leftCols(rows.cols()) == rows)
        table = rows;
  return tables;
}

} // namespace

Checkpoint::Checkpoint(const WorkFolder &folder, const CaseRecord &record, bool resume)
    : folder_(folder), record_(record), earlier_pieces_(folder.numbers_of("piece")) {
  const bool has_progress =
      folder.has(WorkFolder::case_file) && (folder.has(state_file) || !earlier_pieces_.empty());
  if (has_progress && !resume)
    throw InputError(
        fmt::format("{} holds the checkpoint of an unfinished run; add --resume to go on with it, "
                    "or remove that folder to start anew",
                    folder.path().string()));
  double earlier_end = -1;
  if (has_progress) {
    if (const auto difference = difference_from(folder.path() / WorkFolder::case_file, earlier_end))
      throw SettingError(difference->key,
                         fmt::format("the checkpoint in {} was made with {}; restore that to "
                                     "resume, or remove that folder to start anew",
                                     folder.path().string(), difference->earlier));
  } else {
    // What a run left while it was clearing up must not pass for this one's progress.
    folder.clear();
    earlier_pieces_.clear();
    if (const std::string reason = resume ? why_not_extend() : ""; !reason.empty())
      log_line("Starting   from the beginning: " + reason);
    else if (resume)
      extended_ = rewind_to_grid(folder, record, take_back_steps(folder));
  }
  if (earlier_end != record.settings.time.end)
    folder.write_hdf5(WorkFolder::case_file, record.stored_size(),
                      [&](const Hdf5Group &file) { record.write(file); });
}

// Files count by their content, so that a case may move.
std::optional<Checkpoint::Difference> Checkpoint::difference_from(const std::filesystem::path &file,
                                                                  double &earlier_end) const {
  ParameterTable stored_keys;
  FsiSettings stored;
  const Hdf5Group root = open_stored(file);
  read_settings(root, stored_keys, stored);
  earlier_end = stored.time.end;

  const SampleSet &samples = record_.settings.parameters.samples;
  const bool has_same_samples =
      names_of_rows(stored.parameters) == names_of_rows(record_.settings.parameters) &&
      samples.cols() == stored.parameters.samples.cols() && samples == stored.parameters.samples;
  std::set<std::string> free_keys{"Geometry/Mesh file", "Output/Report", "Solver/Groups",
                                  "Solver/Linear solver"};
  if (earlier_end > 0 && record_.settings.time.end > earlier_end)
    free_keys.insert("Time/End");
  auto keys = stored_keys.values();
  const std::map<std::string, std::string> as_typed(keys.begin(), keys.end());
  auto before = comparable_values(keys, stored.tables);
  auto now =
      comparable_values(record_.values, without_new_rows(record_.settings.tables, stored.tables));
  keys.insert(keys.end(), record_.values.begin(), record_.values.end());
  for (const auto &[key, value] : keys) {
    const bool gives_samples = key.rfind("Parameters/", 0) == 0 || key.rfind("Variables/", 0) == 0;
    if ((gives_samples ? has_same_samples : free_keys.count(key) > 0) || before[key] == now[key])
      continue;
    const std::string earlier = as_typed.count(key) > 0 ? as_typed.at(key) : "";
    const bool is_typed_alike =
        std::count(record_.values.begin(), record_.values.end(), std::pair(key, earlier)) > 0;
    return Difference{key, is_typed_alike ? "another table" : in_quotes(earlier)};
  }
  if (!has_same_samples)
    return Difference{"Parameters/Sample file", "other samples"};
  if (record_.settings.geometry.mesh_bytes != stored.geometry.mesh_bytes ||
      !has_nodes_of(root, record_.problem))
    return Difference{"Geometry/Mesh file", "another mesh"};
  return std::nullopt;
}

std::string Checkpoint::why_not_extend() const {
  const std::filesystem::path solution = folder_.results_path() / "solution.h5";
  std::string no_checkpoint = "there is no checkpoint in " + folder_.results_path().string();
  std::error_code unknown;
  if (record_.settings.time.end == 0 ||
      folder_.communicator().any(!std::filesystem::exists(solution, unknown)))
    return no_checkpoint;
  try {
    double earlier_end = 0;
    if (const auto difference = difference_from(solution, earlier_end))
      return fmt::format("{}, and the finished run there differs in {}: it was made with {}",
                         no_checkpoint, difference->key, difference->earlier);
    return earlier_end == record_.settings.time.end
               ? no_checkpoint + "; the run there has finished, and only a later End extends it"
               : "";
  } catch (const InputError &error) {
    return no_checkpoint + ", and " + error.what();
  }
}

SweepResult Checkpoint::load_pieces() {
  SweepResult result;
  int n_solved = 0;
  for (const int number : earlier_pieces_) {
    const Hdf5Group file = open_stored(folder_.path() / piece_file(number));
    for (SolutionPiece &piece :
         read_pieces(file.group("pieces"), record_.problem.rows(),
                     static_cast<int>(record_.settings.parameters.samples.cols()))) {
      n_solved += piece.states.n_columns();
      result.pieces.push_back(std::move(piece));
    }
    SweepResult notes;
    read_notes(file, notes);
    result.failures.merge(notes.failures);
    result.raise_error_estimates(notes.error_estimates);
    result.factorizations += notes.factorizations;
  }
  n_saved_factorizations_ = result.factorizations;
  if (n_solved > 0)
    log_line(fmt::format("Resuming   with {} samples done", n_solved));
  return result;
}

void Checkpoint::save_last_piece(const SweepResult &result, const SweepGroup &group) {
  const ScopedTimer timer("checkpoints");
  SweepResult part;
  part.pieces = gathered(group.rows, std::vector(1, result.pieces.back()));
  for (const int sample : result.pieces.back().samples)
    if (const auto failure = result.failures.find(sample); failure != result.failures.end())
      part.failures.insert(*failure);
  part.error_estimates = result.error_estimates;
  part.factorizations =
      result.factorizations - std::exchange(n_saved_factorizations_, result.factorizations);
  const int first_number = earlier_pieces_.empty() ? 0 : earlier_pieces_.back() + 1;
  WorkFolder(folder_, group.rows.communicator())
      .write_hdf5(piece_file(first_number + group.index + group.count * n_saved_pieces_++),
                  stored_size(part.pieces) + 300. * static_cast<double>(part.failures.size()),
                  [&](const Hdf5Group &file) {
                    write_pieces(file.add_group("pieces"), part.pieces);
                    write_notes(file, part);
                  });
}

Evolution Checkpoint::load_state(WrittenSteps &written) const {
  const auto load_last_stored = [&]() -> Evolution {
    if (!written.stored_steps.empty())
      return load_step(
          open_stored(folder_.path() / step_file(written.stored_steps.back())).group("step"));
    log_line(
        "Starting   from the beginning: the earlier run has stored no step that this one takes");
    return {};
  };
  if (extended_) {
    written = *extended_;
    return load_last_stored();
  }
  if (!folder_.has(state_file))
    return {};
  const Hdf5Group file = open_stored(folder_.path() / state_file);
  if (!is_on_grid(record_.settings.time, file.integer("step"), file.number("time"))) {
    written = rewind_to_grid(folder_, record_, file.integers("stored_steps"));
    return load_last_stored();
  }
  written.history_bytes = static_cast<std::int64_t>(file.number("history_bytes"));
  written.stored_steps = file.integers("stored_steps");
  const Matrix samples_and_times = file.matrix("vtu_samples_and_times");
  const std::vector<std::string> names = file.texts("vtu_names");
  file.require(
      samples_and_times.rows() == 2 && samples_and_times.cols() == static_cast<int>(names.size()),
      "vtu_names");
  for (int i = 0; i < samples_and_times.cols(); ++i)
    written.field_files.push_back(
        {static_cast<int>(samples_and_times(0, i)), samples_and_times(1, i), names[i]});
  return load_step(file);
}

Evolution Checkpoint::load_step(const Hdf5Group &step) const {
  Evolution evolution = read_evolution(
      step, record_.problem.rows(), static_cast<int>(record_.settings.parameters.samples.cols()));
  log_line(
      fmt::format("Resuming   after step {}, at t = {:.6g}", evolution.n_steps, evolution.time));
  repeat_warnings(step);
  if (is_from_first_release(step) && has_wall_strips(record_.problem))
    warn("earlier forces",
         fmt::format("up to t = {:.6g}, drag and lift are those of release 0.1, which took in the "
                     "load on a strip of the wall; step-query corrects them",
                     evolution.time));
  return evolution;
}

void Checkpoint::save_state(const Evolution &evolution, const WrittenSteps &written,
                            bool is_urgent) {
  constexpr double work_for_each_save = 30;
  if (!folder_.communicator().any(is_urgent || seconds_since(last_save_) >
                                                   work_for_each_save * seconds_of_last_save_))
    return;
  const ScopedTimer timer("checkpoints");
  const auto start = std::chrono::steady_clock::now();
  Matrix samples_and_times(2, written.field_files.size());
  std::vector<std::string> names;
  for (const FieldFile &field_file : written.field_files) {
    samples_and_times.col(static_cast<int>(names.size())) << field_file.sample, field_file.time;
    names.push_back(field_file.name);
  }
  const Evolution whole = gathered(record_.problem.rows(), evolution);
  folder_.flush("history.csv");
  folder_.write_hdf5(state_file, stored_size(whole) + 100. * static_cast<double>(names.size()),
                     [&](const Hdf5Group &file) {
                       write_evolution(file, whole);
                       write_warnings(file);
                       file.write_integer("history_bytes", written.history_bytes);
                       file.write_integers("stored_steps", written.stored_steps);
                       file.write_matrix("vtu_samples_and_times", samples_and_times);
                       file.write_texts("vtu_names", names);
                     });
  seconds_of_last_save_ = seconds_since(start);
  last_save_ = std::chrono::steady_clock::now();
}

} // namespace lrfsi
