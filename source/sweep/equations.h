#pragma once

#include <lrfsi/lowrank/low_rank_matrix.h>
#include <lrfsi/sweep/parametric_problem.h>
#include <lrfsi/sweep/sample_set.h>

#include <map>
#include <vector>

namespace lrfsi {

/// first, first + 1, ..., first + count - 1
std::vector<int> index_range(int first, int count);

/// `indices` in runs of `n_batches` times Equations::batch_width(), or a little less so that none
/// is short.
std::vector<std::vector<int>> in_batches(const std::vector<int> &indices, int n_batches = 1);

/// What the equations need to know of some samples. Column j belongs to sample j.
struct Batch {
  Matrix coefficients;
  Matrix dirichlet_weights;
  Vector reference_norms; ///< |g(x_D)|, or one where that is zero

  int size() const { return static_cast<int>(reference_norms.size()); }
  Batch subset(const std::vector<int> &columns) const {
    return {coefficients(Eigen::all, columns), dirichlet_weights(Eigen::all, columns),
            reference_norms(columns)};
  }
};

/// A problem together with its Dirichlet conditions: residuals are zero in the prescribed rows,
/// and Jacobians have unit rows there.
class Equations {
public:
  explicit Equations(const ParametricProblem &problem);

  const ParametricProblem &problem() const { return problem_; }
  const Communicator &communicator() const { return problem_.rows().communicator(); }
  int n_owned() const { return problem_.rows().n_owned(); }
  const Matrix &dirichlet_modes() const { return dirichlet_.modes; }

  /// How many states to evaluate at a time: enough for all threads, few enough for the cache.
  static int batch_width();

  Batch prepare(const SampleSet &samples) const;

  Evaluation evaluate(const MatrixView &states, const Matrix &coefficients) const;
  Vector relative_norms(const Matrix &residuals, const Batch &batch) const;

  SparseMatrix jacobian(const Vector &state, const Vector &coefficients,
                        Linearization linearization = Linearization::newton) const;

  /// J_q alone, with zero Dirichlet rows.
  SparseMatrix jacobian_term(const Vector &state, int term, int n_terms,
                             Linearization linearization) const;

  /// g_q(state) for all terms q.
  Matrix residual_terms(const Vector &state, int n_terms) const;

  /// The states x_D: Dirichlet values, and zero elsewhere.
  Matrix rest_states(const Matrix &dirichlet_weights) const;

  void clear_dirichlet_rows(Matrix &block) const;
  void impose_dirichlet_values(Matrix &states, const Matrix &dirichlet_weights) const;

  /// The states that have exactly the Dirichlet values, and those of `states` elsewhere.
  LowRankMatrix with_dirichlet_values(LowRankMatrix states, const Matrix &dirichlet_weights) const;

private:
  Vector reference_norms(const Batch &batch) const;

  const ParametricProblem &problem_;
  DirichletData dirichlet_;

  /// For given Dirichlet weights, R with |g(x_D)| = |R c|.
  mutable std::map<std::vector<double>, Matrix> reference_factors_;
};

} // namespace lrfsi
