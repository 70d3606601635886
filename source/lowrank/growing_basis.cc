#include "lowrank/growing_basis.h"

#include "base/assertion.h"
#include "linalg/tall_product.h"

#include <lrfsi/base/timer.h>
#include <lrfsi/linalg/decompositions.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace lrfsi {

GrowingBasis::GrowingBasis(const Communicator &communicator, Vector weights)
    : communicator_(communicator), weights_(std::move(weights)), storage_(weights_.size(), 0) {}

Matrix GrowingBasis::expand(const Matrix &coordinates) const {
  LRFSI_ASSERT(coordinates.size() == 0 || coordinates.rows() == size_);
  const ScopedTimer timer("factor products");
  // Each term that is added to a large sum costs a rounding error of that sum. The first vectors
  // have the large coordinates, so in a long sum they come last.
  constexpr int n_large = 16;
  if (size_ <= 4 * n_large)
    return tall_product(vectors(), coordinates);
  Matrix columns =
      tall_product(vectors().rightCols(size_ - n_large), coordinates.bottomRows(size_ - n_large));
  add_tall_product(vectors().leftCols(n_large), coordinates.topRows(n_large), columns);
  return columns;
}

void GrowingBasis::restrict_to(const Matrix &kept) {
  storage_ = expand(kept);
  size_ = static_cast<int>(kept.cols());
}

Matrix GrowingBasis::release() {
  storage_.conservativeResize(Eigen::NoChange, std::exchange(size_, 0));
  return std::exchange(storage_, Matrix(weights_.size(), 0));
}

Matrix GrowingBasis::project_out(Matrix &block) const {
  Matrix coordinates = inner_products(communicator_, vectors(), block, weights_);
  add_tall_product(vectors(), -coordinates, block);
  return coordinates;
}

// The directions are orthonormal in exact arithmetic. But they come from a remainder in which
// digits have cancelled, so they are orthonormalized once more.
void GrowingBasis::append(Matrix directions) {
  project_out(directions);
  const Matrix triangle = triangular_factor(communicator_, directions, weights_);
  if (directions.rows() > 0) // BLAS complains of an empty matrix
    triangle.triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(directions);
  const int count = static_cast<int>(directions.cols());
  if (size_ + count > storage_.cols())
    storage_.conservativeResize(Eigen::NoChange, size_ + std::max(count, size_ / 4));
  storage_.middleCols(size_, count) = directions;
  size_ += count;
}

Matrix GrowingBasis::absorb(Matrix block, const Vector &allowed_errors) {
  LRFSI_ASSERT(block.rows() == weights_.size());
  LRFSI_ASSERT(block.cols() == allowed_errors.size());
  const ScopedTimer timer("truncation");
  const Vector noise =
      8 * std::numeric_limits<double>::epsilon() * column_norms(communicator_, block, weights_);
  Matrix remainder = std::move(block);
  Matrix coordinates = project_out(remainder);
  if ((column_norms(communicator_, remainder, weights_).array() <= allowed_errors.array()).all())
    return coordinates;
  coordinates += project_out(remainder); // once more, since the first pass cancelled digits

  // With each column divided by its allowed error, directions up to length one may be dropped.
  const Vector scales =
      allowed_errors.cwiseMax(noise).cwiseMax(std::numeric_limits<double>::min()).cwiseInverse();
  const ThinSVD svd =
      thin_svd(triangular_factor(communicator_, remainder, weights_) * scales.asDiagonal());
  const int count = static_cast<int>((svd.sigma.array() > 1).count());
  if (count == 0)
    return coordinates;
  append(tall_product(remainder, scales.asDiagonal() * svd.v.leftCols(count) *
                                     svd.sigma.head(count).cwiseInverse().asDiagonal()));
  coordinates.conservativeResize(size_, Eigen::NoChange);
  coordinates.bottomRows(count) =
      inner_products(communicator_, vectors().rightCols(count), remainder, weights_);
  return coordinates;
}

} // namespace lrfsi
