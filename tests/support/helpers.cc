#include "support/helpers.h"

#include <lrfsi/base/errors.h>

#include <fstream>
#include <random>

namespace lrfsi::test {

Matrix random_matrix(int rows, int columns, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Matrix matrix(rows, columns);
  std::generate_n(matrix.data(), matrix.size(), [&] { return uniform(generator); });
  return matrix;
}

Matrix owned_part(const RowPartition &rows, const Matrix &whole) {
  return whole.middleRows(rows.first(), rows.n_owned());
}

Matrix whole_of(const RowPartition &rows, const Matrix &block) {
  Matrix whole = Matrix::Zero(rows.n_rows(), block.cols());
  whole.middleRows(rows.first(), rows.n_owned()) = block;
  rows.communicator().sum_entries(whole);
  return whole;
}

SparseMatrix to_sparse(const RowPartition &rows, const Matrix &whole) {
  std::vector<SparseMatrix::Entry> entries;
  for (int row = rows.first(); rows.owns(row); ++row)
    for (int column = 0; column < whole.cols(); ++column)
      if (whole(row, column) != 0)
        entries.push_back({row, column, whole(row, column)});
  return {rows, entries};
}

double relative_difference(const Matrix &a, const Matrix &b) {
  return (a - b).norm() / b.norm();
}

std::string input_error_of(const std::function<void()> &action) {
  try {
    action();
  } catch (const InputError &error) {
    return error.what();
  }
  return "no error";
}

TemporaryFile::TemporaryFile(const std::string &name, const std::string &content) {
  std::string folder = std::filesystem::temp_directory_path() / "lrfsi-test-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr)
    throw RunError("cannot create " + folder);
  path_ = std::filesystem::path(folder) / name;
  std::ofstream(path_, std::ios::binary) << content;
}

TemporaryFile::~TemporaryFile() {
  std::error_code ignored;
  std::filesystem::remove_all(path_.parent_path(), ignored);
}

} // namespace lrfsi::test
