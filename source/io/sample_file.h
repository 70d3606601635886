#pragma once

#include <lrfsi/io/parameter_table.h>

#include <map>

namespace lrfsi {

struct SampleColumn {
  std::string name;
  Bounds bounds;
};

/// The values of each column that a file has, by its index among the known ones.
using SampleColumns = std::map<int, std::vector<double>>;

struct SampleFile {
  SampleColumns columns;
  std::vector<int> lines; ///< of each sample, from 1
};

/// Read a table with a header and one sample a row, as spreadsheets save it: separated by commas,
/// semicolons or tabs (the last two with decimal commas or points), with quotes, empty rows and a
/// title. The columns are keys of `section`. `is_ignored` gets the comparable() name of a column.
/// Throws InputError.
SampleFile read_sample_file(const std::filesystem::path &path, const std::string &section,
                            const std::vector<SampleColumn> &known,
                            const std::function<bool(const std::string &)> &is_ignored);

/// A lower bound on the samples in a file, found at the speed of the disk and in no memory. For a
/// plain table it is their number. Throws InputError if the file is past the limits.
long fewest_samples_in(const std::filesystem::path &path);

} // namespace lrfsi
