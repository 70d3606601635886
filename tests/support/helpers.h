#pragma once

#include <lrfsi/linalg/sparse_matrix.h>

#include <filesystem>
#include <functional>
#include <string>

namespace lrfsi::test {

/// Entries in [-1, 1], the same on every rank.
Matrix random_matrix(int rows, int columns, unsigned seed);

/// The owned rows of a matrix that every rank has, and the reverse.
Matrix owned_part(const RowPartition &rows, const Matrix &whole);
Matrix whole_of(const RowPartition &rows, const Matrix &block);

SparseMatrix to_sparse(const RowPartition &rows, const Matrix &whole);

/// |a - b| / |b|
double relative_difference(const Matrix &a, const Matrix &b);

/// The message of the InputError that `action` throws, or "no error".
std::string input_error_of(const std::function<void()> &action);

/// A file in a folder of its own, both removed at the end.
class TemporaryFile {
public:
  TemporaryFile(const std::string &name, const std::string &content);
  ~TemporaryFile();
  TemporaryFile(const TemporaryFile &) = delete;
  TemporaryFile &operator=(const TemporaryFile &) = delete;

  const std::filesystem::path &path() const { return path_; }

private:
  std::filesystem::path path_;
};

} // namespace lrfsi::test
