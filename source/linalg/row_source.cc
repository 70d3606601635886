#include "linalg/row_source.h"

#include <lrfsi/base/threads.h>

#include <Epetra_Export.h>
#include <Epetra_Map.h>
#include <Epetra_Vector.h>

namespace lrfsi {

RowSource rows_of(const SparseMatrix &matrix) {
  static constexpr int chunk_height = 256;
  const int n_owned = matrix.rows().n_owned();
  return {matrix.halo(), (n_owned + chunk_height - 1) / chunk_height,
          [n_owned, all = matrix.owned_rows()](int chunk, const RowSource::Reader &reader) {
            const int first = chunk * chunk_height;
            reader({first,
                    std::min(chunk_height, n_owned - first),
                    {all.starts + first, all.columns, all.values}});
          }};
}

// A share always has the same chunks, so that the rounding errors are the same in every run.
Vector read_rows(const RowSource &source, const std::function<void(int, const RowChunk &)> &use) {
  const Halo &halo = source.halo;
  const int n_shares = std::clamp(source.n_chunks, 1, n_threads());
  Matrix squares(halo.size(), n_shares);
  parallel_for(n_shares, [&](int share) {
    squares.col(share).setZero();
    double *sums = squares.col(share).data();
    for (int index = share; index < source.n_chunks; index += n_shares)
      source.read(index, [&](const RowChunk &chunk) {
        const auto &[starts, columns, values] = chunk.entries;
        for (int k = starts[0]; k < starts[chunk.count]; ++k)
          sums[columns[k]] += values[k] * values[k];
        if (use)
          use(index, chunk);
      });
  });
  Vector sums = squares.rowwise().sum();
  if (halo.rows().communicator().size() == 1)
    return sums.cwiseSqrt();
  const Epetra_Vector local(View, halo.local_map(), sums.data());
  Epetra_Vector owned(halo.owned_map());
  owned.Export(local, Epetra_Export(halo.local_map(), halo.owned_map()), Add);
  return Eigen::Map<const Vector>(owned.Values(), halo.rows().n_owned()).cwiseSqrt();
}

} // namespace lrfsi
