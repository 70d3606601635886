#include "linalg/transfers.h"

#include "base/assertion.h"

#include <algorithm>
#include <array>

namespace lrfsi {
namespace {

// Each rank announces its range `told`. For each of them, this finds how many rows that range has
// in common with `own`, and where in `own` they start.
struct Overlaps {
  Overlaps(const Communicator &communicator, RowRange own, RowRange told) {
    std::vector<RowRange> all(communicator.size());
    MPI_Allgather(&told, 2, MPI_INT, all.data(), 2, MPI_INT, communicator.handle());
    for (const RowRange &other : all) {
      const int first = std::max(own.first, other.first);
      counts.push_back(
          std::max(std::min(own.first + own.count, other.first + other.count) - first, 0));
      offsets.push_back(counts.back() > 0 ? first - own.first : 0);
    }
  }

  std::vector<int> counts;
  std::vector<int> offsets;
};

} // namespace

Matrix redistributed(const Communicator &communicator, const Matrix &block, int n_columns,
                     RowRange held, RowRange wanted) {
  LRFSI_ASSERT(held.count == 0 || n_columns == 0 ||
               (block.rows() == held.count && block.cols() >= n_columns));
  const Overlaps sent(communicator, held, wanted);
  const Overlaps received(communicator, wanted, held);
  Matrix result(wanted.count, n_columns);
  // MPI refuses two buffers at one address, as empty ones would be.
  std::array<double, 2> unused{};
  for (int j = 0; j < n_columns; ++j)
    MPI_Alltoallv(held.count > 0 ? block.col(j).data() : &unused.front(), sent.counts.data(),
                  sent.offsets.data(), MPI_DOUBLE,
                  wanted.count > 0 ? result.col(j).data() : &unused.back(), received.counts.data(),
                  received.offsets.data(), MPI_DOUBLE, communicator.handle());
  return result;
}

RowOwners::RowOwners(const RowPartition &rows) : ends_(rows.communicator().size()) {
  const int end = rows.first() + rows.n_owned();
  MPI_Allgather(&end, 1, MPI_INT, ends_.data(), 1, MPI_INT, rows.communicator().handle());
}

int RowOwners::operator()(int row) const {
  return static_cast<int>(std::upper_bound(ends_.begin(), ends_.end(), row) - ends_.begin());
}

void exchange_items(const Communicator &communicator, int item_bytes, const void *sent,
                    const std::vector<int> &counts, void *received,
                    const std::vector<int> &received_counts) {
  const auto offsets_of = [](const std::vector<int> &sizes) {
    std::vector<int> offsets(sizes.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), offsets.begin(), 0);
    return offsets;
  };
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(item_bytes, MPI_BYTE, &item);
  MPI_Type_commit(&item);
  std::array<char, 2> unused{}; // as in `redistributed`
  MPI_Alltoallv(sent != nullptr ? sent : &unused.front(), counts.data(), offsets_of(counts).data(),
                item, received != nullptr ? received : &unused.back(), received_counts.data(),
                offsets_of(received_counts).data(), item, communicator.handle());
  MPI_Type_free(&item);
}

std::vector<int> exchanged_counts(const Communicator &communicator,
                                  const std::vector<int> &counts) {
  std::vector<int> received(counts.size());
  MPI_Alltoall(counts.data(), 1, MPI_INT, received.data(), 1, MPI_INT, communicator.handle());
  return received;
}

} // namespace lrfsi
