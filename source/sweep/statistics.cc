#include <lrfsi/sweep/statistics.h>

namespace lrfsi {
namespace {

Matrix converged_rows(const SweepResult &result, const SolutionPiece &piece) {
  std::vector<int> rows;
  for (int j = 0; j < piece.states.n_columns(); ++j)
    if (result.converged[piece.samples[j]])
      rows.push_back(j);
  return piece.states.right(rows, Eigen::all);
}

} // namespace

StateStatistics state_statistics(const SweepResult &result) {
  const double count = std::max(result.n_converged(), 1);
  Vector mean = Vector::Zero(result.pieces.front().states.left.rows());
  for (const SolutionPiece &piece : result.pieces)
    mean += piece.states.left * converged_rows(result, piece).colwise().sum().transpose() / count;

  // Sums of squares about each piece's own mean, and of that about the whole's: nothing cancels.
  Vector squares = Vector::Zero(mean.size());
  for (const SolutionPiece &piece : result.pieces) {
    const Matrix right = converged_rows(result, piece);
    if (right.rows() == 0)
      continue;
    const Eigen::RowVectorXd centre = right.colwise().mean();
    const Matrix spread = triangular_factor(Communicator(MPI_COMM_SELF), right.rowwise() - centre);
    squares += (piece.states.left * spread.transpose()).rowwise().squaredNorm() +
               right.rows() * (piece.states.left * centre.transpose() - mean).cwiseAbs2();
  }
  return {mean, (squares / count).cwiseSqrt()};
}

// First order: the variance of the mean over the other axes. Total: the mean variance along this
// one.
SobolIndices sobol_indices(const Vector &values, const std::vector<int> &axis_sizes) {
  const Vector centred = values.array() - values.mean();
  SobolIndices indices{Vector(axis_sizes.size()), Vector(axis_sizes.size())};
  Eigen::Index stride = 1;
  for (int axis = 0; axis < indices.total.size(); ++axis) {
    const int size = axis_sizes[axis];
    Eigen::RowVectorXd sums = Eigen::RowVectorXd::Zero(size);
    double squares_along_axis = 0;
    for (Eigen::Index first = 0; first < values.size(); first += stride * size) {
      const auto slab = Matrix::Map(&centred[first], stride, size);
      sums += slab.colwise().sum();
      squares_along_axis += (slab.colwise() - slab.rowwise().mean()).squaredNorm();
    }
    indices.first_order[axis] =
        sums.squaredNorm() * size / static_cast<double>(values.size()) / centred.squaredNorm();
    indices.total[axis] = squares_along_axis / centred.squaredNorm();
    stride *= size;
  }
  return indices;
}

} // namespace lrfsi
