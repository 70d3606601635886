#pragma once

#include <lrfsi/linalg/sparse_matrix.h>
#include <lrfsi/lowrank/tensor_train.h>

#include <Eigen/SparseCore>

#include <memory>
#include <vector>

namespace lrfsi {

/// A sparse matrix that every rank has whole.
using SmallSparse = Eigen::SparseMatrix<double>;

LinearMap as_map(std::shared_ptr<const SparseMatrix> matrix);

/// The map X -> sum_q A_q X G_q^T, which is sum_q G_q (x) A_q on the stacked columns. In a sweep
/// the G_q are diagonal. On a tensor train each term may act in time too.
class KroneckerOperator {
public:
  struct Term {
    LinearMap space;     ///< A_q
    SmallSparse columns; ///< G_q
    LinearMap time = {};

    /// G_q on the middle index of a core that has `r1` as its first rank.
    Matrix on_chaos_core(const MatrixView &core, Eigen::Index r1) const;
  };

  KroneckerOperator() = default;
  explicit KroneckerOperator(std::vector<Term> terms) : terms_(std::move(terms)) {}

  void add_term(std::shared_ptr<const SparseMatrix> matrix, const Vector &diagonal);

  const std::vector<Term> &terms() const { return terms_; }

  /// The ranks grow by the number of terms; nothing is truncated.
  LowRankMatrix operator()(const LowRankMatrix &x) const;
  TensorTrain operator()(const TensorTrain &x) const;

  Matrix operator()(const Matrix &x) const;

  /// The operator on some of the columns only.
  KroneckerOperator restricted_to(const std::vector<int> &columns) const;

private:
  std::vector<Term> terms_;
};

SmallSparse diagonal_matrix(const Vector &diagonal);

} // namespace lrfsi
