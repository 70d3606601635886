#include <lrfsi/lowrank/kronecker_operator.h>

namespace lrfsi {

void KroneckerOperator::add_term(std::shared_ptr<const SparseMatrix> matrix, Vector diagonal) {
  terms_.push_back({std::move(matrix), std::move(diagonal)});
}

LowRankMatrix KroneckerOperator::operator()(const LowRankMatrix &x) const {
  LowRankMatrix image = LowRankMatrix::zero(x.left.rows(), x.n_columns());
  for (const Term &term : terms_)
    image.add(1, {*term.matrix * x.left, term.diagonal.asDiagonal() * x.right});
  return image;
}

Matrix KroneckerOperator::operator()(const Matrix &x) const {
  Matrix image = Matrix::Zero(x.rows(), x.cols());
  for (const Term &term : terms_)
    image += (*term.matrix * x) * term.diagonal.asDiagonal();
  return image;
}

KroneckerOperator KroneckerOperator::restricted_to(const std::vector<int> &columns) const {
  KroneckerOperator part;
  for (const Term &term : terms_)
    part.add_term(term.matrix, term.diagonal(columns));
  return part;
}

} // namespace lrfsi
