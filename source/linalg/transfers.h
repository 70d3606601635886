#pragma once

#include <lrfsi/linalg/row_partition.h>

#include <map>
#include <numeric>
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

/// Finds the rank that owns a row. All ranks construct it together.
class RowOwners {
public:
  explicit RowOwners(const RowPartition &rows);
  int operator()(int row) const;

private:
  std::vector<int> ends_;
};

/// Sends `counts[r]` consecutive items of `item_bytes` each to each rank r, and receives
/// `received_counts[r]` from it.
void exchange_items(const Communicator &communicator, int item_bytes, const void *sent,
                    const std::vector<int> &counts, void *received,
                    const std::vector<int> &received_counts);

/// For each rank, the count that it has for this one.
std::vector<int> exchanged_counts(const Communicator &communicator, const std::vector<int> &counts);

/// Sends `for_ranks[r]` to each rank r. Returns what this one is sent, in the order of the senders.
template <class Item>
std::vector<Item> exchanged(const Communicator &communicator,
                            const std::vector<std::vector<Item>> &for_ranks) {
  std::vector<int> counts;
  std::vector<Item> sent;
  for (const std::vector<Item> &items : for_ranks) {
    counts.push_back(static_cast<int>(items.size()));
    sent.insert(sent.end(), items.begin(), items.end());
  }
  const std::vector<int> received_counts = exchanged_counts(communicator, counts);
  std::vector<Item> received(std::accumulate(received_counts.begin(), received_counts.end(), 0L));
  exchange_items(communicator, sizeof(Item), sent.data(), counts, received.data(), received_counts);
  return received;
}

/// The `items` of all ranks, in their order, on every rank.
template <class Item>
std::vector<Item> gathered_on_all(const Communicator &communicator,
                                  const std::vector<Item> &items) {
  std::vector<Item> all;
  for (int from = 0; from < communicator.size(); ++from) {
    int count = static_cast<int>(items.size());
    MPI_Bcast(&count, 1, MPI_INT, from, communicator.handle());
    if (from == communicator.rank())
      all.insert(all.end(), items.begin(), items.end());
    else
      all.resize(all.size() + count);
    MPI_Bcast(all.data() + all.size() - count, count * static_cast<int>(sizeof(Item)), MPI_BYTE,
              from, communicator.handle());
  }
  return all;
}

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
