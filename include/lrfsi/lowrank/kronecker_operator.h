#pragma once

#include <lrfsi/linalg/sparse_matrix.h>
#include <lrfsi/lowrank/low_rank_matrix.h>

#include <memory>
#include <vector>

namespace lrfsi {

/// The map X -> sum_q A_q X diag(d_q), which is sum_q diag(d_q) (x) A_q on the stacked columns.
class KroneckerOperator {
public:
  void add_term(std::shared_ptr<const SparseMatrix> matrix, Vector diagonal);

  /// The rank grows by the number of terms; nothing is truncated.
  LowRankMatrix operator()(const LowRankMatrix &x) const;

  Matrix operator()(const Matrix &x) const;

  /// The operator on some of the columns only.
  KroneckerOperator restricted_to(const std::vector<int> &columns) const;

private:
  struct Term {
    std::shared_ptr<const SparseMatrix> matrix;
    Vector diagonal;
  };
  std::vector<Term> terms_;
};

} // namespace lrfsi
