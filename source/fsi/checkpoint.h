#pragma once

#include "fsi/solution_file.h"
#include "io/work_folder.h"

#include <chrono>

namespace lrfsi {

/// A VTU file that has been written.
struct FieldFile {
  int sample;
  double time;
  std::string name;
};

/// What a run in time has written so far.
struct WrittenSteps {
  std::int64_t history_bytes = 0;
  std::vector<int> stored_steps;
  std::vector<FieldFile> field_files;
};

/// The files in a work folder from which a run can go on: case.h5, and either a piece-N.h5 for each
/// finished piece of a stationary sweep, or state.h5 with the last saved step. Each appears whole
/// or not at all.
class Checkpoint {
public:
  /// Throws InputError if the folder holds progress that would be lost: of another case, or without
  /// `resume`.
  Checkpoint(const WorkFolder &folder, const CaseRecord &record, bool resume);

  /// The pieces so far, with their notes.
  SweepResult load_pieces();

  /// On the ranks of one group, which numbers its files apart from those of the others.
  void save_last_piece(const SweepResult &result, const SweepGroup &group);

  /// No steps, if none was saved.
  Evolution load_state(WrittenSteps &written) const;

  /// Unless `is_urgent`, only as often as keeps the cost to a few percent.
  void save_state(const Evolution &evolution, const WrittenSteps &written, bool is_urgent);

private:
  void require_same_case() const;

  const WorkFolder &folder_;
  const CaseRecord &record_;
  std::vector<int> earlier_pieces_;
  int n_saved_pieces_ = 0;
  int n_saved_factorizations_ = 0;
  std::chrono::steady_clock::time_point last_save_ = std::chrono::steady_clock::now();
  double seconds_of_last_save_ = 0;
};

} // namespace lrfsi
