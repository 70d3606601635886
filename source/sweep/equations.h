#pragma once

#include <lrfsi/sweep/sweep.h>

#include <map>
#include <vector>

// The residual of a sample is measured relative to its reference norm |g(x_D)|. Here x_D is the
// state at rest: the Dirichlet values in the prescribed rows, and zero elsewhere. In time, the
// reference norm is the largest of all steps so far. The raw reference norm is zero for a sample
// without any load; Batch::reference_norms() replaces that by one, and so is safe to divide by.
//
// A batch is a set of samples whose equations are evaluated together. Their states are the columns
// of a dense matrix, a block. The Dirichlet values of a sample are a sum of fixed vectors, the
// modes, each times a weight of that sample (DirichletData).

namespace lrfsi {

/// first, first + 1, ..., first + count - 1
std::vector<int> index_range(int first, int count);

/// Cut `indices` into consecutive parts of nearly equal length, each with at most `n_batches` times
/// Equations::batch_width() entries.
std::vector<std::vector<int>> in_batches(const std::vector<int> &indices, int n_batches = 1);

/// What a step in time starts from: the solutions of the previous step, with the `step` to be
/// taken.
struct PreviousStep {
  TimeStep step;
  const SolutionPiece &old;   ///< column j belongs to sample j of the step's sweep
  Vector raw_reference_norms; ///< of each sample, the largest of the earlier steps
  double start_time;          ///< of `old`, without the rounding error of a subtraction
};

/// What the equations need to know of some samples. Column j belongs to sample j.
struct Batch {
  Matrix coefficients;
  Matrix dirichlet_weights;
  Matrix history;             ///< in time, the old state's coordinates in the old basis
  Vector raw_reference_norms; ///< |g(x_D)|; in time the largest so far. May be zero.

  int size() const { return static_cast<int>(coefficients.cols()); }

  /// What the residuals are divided by: the raw reference norm, or one where that is zero.
  Vector reference_norms() const {
    return (raw_reference_norms.array() == 0).select(1, raw_reference_norms);
  }

  Batch subset(const std::vector<int> &columns) const {
    return {coefficients(Eigen::all, columns), dirichlet_weights(Eigen::all, columns),
            history(Eigen::all, columns), raw_reference_norms(columns)};
  }

  /// Copies of one sample, each with a column of `other_coefficients` in place of its own.
  Batch variants(int sample, const Matrix &other_coefficients) const {
    Batch batch = subset(std::vector<int>(other_coefficients.cols(), sample));
    batch.coefficients = other_coefficients;
    return batch;
  }
};

/// The Dirichlet weights of `samples` at a time, a column each.
Matrix dirichlet_weights_of(const ParametricProblem &problem, const SampleSet &samples,
                            double time);

/// A problem, or one step of it in time, together with its Dirichlet conditions: residuals are zero
/// in the prescribed rows, and Jacobians have unit rows there.
class Equations {
public:
  /// With `previous`, these are the equations of a step in time. Both must outlive this object.
  explicit Equations(const ParametricProblem &problem, const PreviousStep *previous = nullptr);

  const ParametricProblem &problem() const { return problem_; }
  const Communicator &communicator() const { return problem_.rows().communicator(); }
  int n_owned() const { return problem_.rows().n_owned(); }
  const Matrix &dirichlet_modes() const { return dirichlet_.modes; }

  const std::vector<Field> &fields() const { return fields_; }

  /// For each field, the least norm that FieldNorms divides its error by. In time it is a tenth of
  /// the largest norm so far, so that a field may die away. Otherwise it is zero.
  mutable Vector least_field_norms;

  /// The least relative disturbance from which FieldNorms computes its floor.
  mutable double least_disturbance = 1e-6;

  /// Solvers report each residual that they reach, for a progress bar that may be listening.
  void report_residual(double residual) const {
    if (on_residual)
      on_residual(residual);
  }
  mutable std::function<void(double)> on_residual;

  /// Null if the problem is stationary.
  const PreviousStep *previous_step() const { return previous_; }

  /// How many states to evaluate at a time: enough for all threads, few enough for the cache.
  static int batch_width();

  /// The batch for the samples of the sweep. In time they must be those of the previous step.
  Batch prepare(const SampleSet &samples) const;

  /// The batch for any points of the range. In time, their old states are the values of the
  /// previous step's polynomial, which must exist.
  Batch prepare_between(const SampleSet &points) const;

  /// g(x_j, mu_j) for each column of `states` and the same column of `batch`.
  /// The first may leave out the outputs.
  Evaluation evaluate(const MatrixView &states, const Batch &batch) const;
  Evaluation evaluate_with_outputs(const MatrixView &states, const Batch &batch) const;

  /// The norm of each column of `residuals`, over its reference norm.
  Vector relative_norms(const Matrix &residuals, const Batch &batch) const;

  /// sum_q c_q J_q(state). Here and in the next two functions, `sample` is a batch of one.
  SparseMatrix jacobian(const Vector &state, const Batch &sample,
                        Linearization linearization = Linearization::newton) const;

  /// J_q alone, with zero Dirichlet rows.
  SparseMatrix jacobian_term(const Vector &state, const Batch &sample, int term,
                             Linearization linearization) const;

  /// Batch::variants, in which the non-affine coefficients stay those of the sample.
  Batch affine_variants(const Batch &batch, int sample, Matrix other_coefficients) const;

  /// g_q(state) for all terms q.
  Matrix residual_terms(const Vector &state, const Batch &sample) const;

  /// The states x_D: Dirichlet values, and zero elsewhere.
  Matrix rest_states(const Matrix &dirichlet_weights) const;

  /// In time, the states that the step starts from.
  Matrix old_states(const Batch &batch) const;

  void clear_dirichlet_rows(Matrix &block) const;
  void impose_dirichlet_values(Matrix &states, const Matrix &dirichlet_weights) const;

  /// The states that have exactly the Dirichlet values, and those of `states` elsewhere.
  LowRankMatrix with_dirichlet_values(LowRankMatrix states, const Matrix &dirichlet_weights) const;

private:
  Batch without_history(const SampleSet &samples) const;
  Vector norms_at_rest(const Batch &batch) const;
  Matrix residuals_at_rest(const Batch &batch) const;
  SparseMatrix raw_jacobian(const Vector &state, const Batch &sample,
                            Linearization linearization) const;

  const ParametricProblem &problem_;
  const PreviousStep *previous_;
  DirichletData dirichlet_;
  std::vector<Field> fields_;

  /// For given Dirichlet weights and non-affine coefficients, R with |g(x_D)| = |R c|.
  mutable std::map<std::vector<double>, Matrix> reference_factors_;
};

} // namespace lrfsi
