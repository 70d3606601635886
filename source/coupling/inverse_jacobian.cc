#include "coupling/inverse_jacobian.h"

namespace lrfsi {

int InverseJacobian::rank() const {
  Eigen::Index sum = svd_ ? svd_->sigma().size() : 0;
  for (const Product &product : products_)
    sum += product.left.cols();
  return static_cast<int>(sum);
}

Matrix InverseJacobian::operator*(const MatrixView &block) const {
  Matrix image = svd_ ? *svd_ * block : Matrix::Zero(block.rows(), block.cols());
  for (const Product &product : products_)
    image.noalias() += product.left * inner_products(interface_.communicator, product.right, block);
  return image;
}

void InverseJacobian::update(const Secants &secants) {
  const int n = interface_.n_owned();
  if (secants.size() > 0)
    products_.push_back({to_matrix(secants.w(), n) - *this * to_matrix(secants.v(), n),
                         secants.transposed_inverse()});
}

void InverseJacobian::compress(const Vector &field_weights, double threshold) {
  if (products_.empty())
    return;
  if (!svd_) {
    const Vector weights = interface_.by_entry(field_weights);
    svd_.emplace(interface_.communicator, weights, weights.cwiseInverse());
  }
  for (; !products_.empty(); products_.pop_back())
    svd_->add(products_.back().left, products_.back().right);
  svd_->truncate(threshold);
}

void InverseJacobian::clear() {
  svd_.reset();
  products_.clear();
}

} // namespace lrfsi
