#pragma once

#include <lrfsi/linalg/dense.h>

#include <map>
#include <string>
#include <vector>

namespace lrfsi {

/// Consecutive rows of a block.
struct RowRange {
  int first = 0;
  int count = 0;
};

/// Each rank gives the rows `held` of a block with `n_columns`, and gets the rows `wanted`. Every
/// row that is wanted must be held by exactly one rank.
Matrix redistributed(const Communicator &communicator, const Matrix &block, int n_columns,
                     RowRange held, RowRange wanted);

/// Overwrites values of any size with those of one rank.
struct Broadcast {
  Communicator communicator;
  int from;

  void operator()(int &value) const { MPI_Bcast(&value, 1, MPI_INT, from, communicator.handle()); }
  void operator()(double &value) const {
    MPI_Bcast(&value, 1, MPI_DOUBLE, from, communicator.handle());
  }
  void operator()(std::string &text) const { text = communicator.broadcast(text, from); }

  template <class Number, int n_columns>
  void operator()(Eigen::Matrix<Number, Eigen::Dynamic, n_columns> &matrix) const {
    matrix.resize(size(matrix.rows()), size(matrix.cols()));
    MPI_Bcast(matrix.data(), static_cast<int>(matrix.size()),
              std::is_same_v<Number, int> ? MPI_INT : MPI_DOUBLE, from, communicator.handle());
  }

  void operator()(std::vector<int> &values) const {
    values.resize(size(values.size()));
    MPI_Bcast(values.data(), static_cast<int>(values.size()), MPI_INT, from, communicator.handle());
  }

  template <class Key, class Value>
  void operator()(std::map<Key, Value> &map) const {
    std::vector<std::pair<Key, Value>> entries(map.begin(), map.end());
    entries.resize(size(entries.size()));
    for (auto &[key, value] : entries) {
      (*this)(key);
      (*this)(value);
    }
    map = {entries.begin(), entries.end()};
  }

  template <class Size>
  int size(Size own) const {
    int value = static_cast<int>(own);
    (*this)(value);
    return value;
  }
};

} // namespace lrfsi
