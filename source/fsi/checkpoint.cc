#include "fsi/checkpoint.h"

#include "fsi/parameters.h"
#include "io/sweep_storage.h"
#include "io/text.h"

#include <lrfsi/base/log.h>
#include <lrfsi/base/timer.h>

#include <fmt/core.h>

#include <utility>

namespace lrfsi {
namespace {

const char *const state_file = "state.h5";

std::string piece_file(int number) {
  return fmt::format("piece-{}.h5", number);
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
  if (has_progress) {
    require_same_case();
    return;
  }
  // What a run left while it was clearing up must not pass for this one's progress.
  folder.clear();
  earlier_pieces_.clear();
  folder.write_hdf5(WorkFolder::case_file, record.stored_size(),
                    [&](const Hdf5Group &file) { record.write(file); });
}

// Files count by their content, so that a case may move.
void Checkpoint::require_same_case() const {
  ParameterTable stored_keys;
  FsiSettings stored;
  read_settings(open_stored(folder_.path() / WorkFolder::case_file), stored_keys, stored);
  const auto refuse = [&](const std::string &key, const std::string &difference) {
    throw SettingError(key, fmt::format("the checkpoint in {} was made with {}; restore that to "
                                        "resume, or remove that folder to start anew",
                                        folder_.path().string(), difference));
  };
  const SampleSet &samples = record_.settings.parameters.samples;
  const bool has_same_samples =
      samples.cols() == stored.parameters.samples.cols() && samples == stored.parameters.samples &&
      stored.parameters.by_young_modulus == record_.settings.parameters.by_young_modulus;
  const auto stored_values = stored_keys.values();
  const auto &values = record_.values;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::string &key = values[i].first;
    const bool counts =
        key.rfind("Parameters/", 0) == 0
            ? !has_same_samples
            : key != "Geometry/Mesh file" && key != "Output/Report" && key != "Solver/Groups";
    if (counts && values[i] != stored_values[i])
      refuse(key, in_quotes(stored_values[i].second));
  }
  if (!has_same_samples)
    refuse("Parameters/Sample file", "other samples");
  if (record_.settings.geometry.mesh_bytes != stored.geometry.mesh_bytes)
    refuse("Geometry/Mesh file", "another mesh");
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
  part.pieces = gathered(group.rows, {result.pieces.back()});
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
  if (!folder_.has(state_file))
    return {};
  const Hdf5Group file = open_stored(folder_.path() / state_file);
  Evolution evolution = read_evolution(
      file, record_.problem.rows(), static_cast<int>(record_.settings.parameters.samples.cols()));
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
  log_line(
      fmt::format("Resuming   after step {}, at t = {:.6g}", evolution.n_steps, evolution.time));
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
                       file.write_integer("history_bytes", written.history_bytes);
                       file.write_integers("stored_steps", written.stored_steps);
                       file.write_matrix("vtu_samples_and_times", samples_and_times);
                       file.write_texts("vtu_names", names);
                     });
  seconds_of_last_save_ = seconds_since(start);
  last_save_ = std::chrono::steady_clock::now();
}

} // namespace lrfsi
