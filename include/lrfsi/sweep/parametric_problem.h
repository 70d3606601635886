#pragma once

#include <lrfsi/linalg/sparse_matrix.h>
#include <lrfsi/sweep/sample_set.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace lrfsi {

class MultigridSupport;
class SensitiveStage;

enum class Linearization { newton, picard };

/// A step of the theta scheme. Theta is the weight of the new time.
struct TimeStep {
  double end_time;
  double size;
  double theta;
};

/// The unknowns that are prescribed: x_D(mu) = modes * dirichlet_weights(mu).
struct DirichletData {
  std::vector<int> rows; ///< counted from the first owned row
  Matrix modes;          ///< a block that is zero in all other rows
};

/// The unknowns of one physical quantity.
struct Field {
  std::string name;
  std::vector<int> rows; ///< counted from the first owned row
};

/// What one pass over a block of states yields. Column j belongs to state j.
struct Evaluation {
  Matrix residuals; ///< a block
  Matrix outputs;   ///< a row for each output, the same on all ranks

  /// For each state, a number that is positive if the state makes physical sense. In FSI this
  /// margin is the minimum det F, which is positive unless a cell is inverted. It is the same on
  /// all ranks, and may be left empty if every state makes sense.
  Vector margins;

  bool is_admissible(Eigen::Index j) const { return margins.size() == 0 || margins[j] > 0; }
};

/// A family of equations g(x, mu) = sum_q c_q(mu) g_q(x) = 0 with parameters mu. This is all that a
/// sweep needs to know. The functions take the coefficients c rather than mu, so a unit vector
/// selects one term. They are called on all ranks together, and a state holds the rows that this
/// rank owns. What they put in the Dirichlet rows is ignored, but a Jacobian must store its
/// diagonal there.
class ParametricProblem {
public:
  virtual ~ParametricProblem() = default;

  /// How the unknowns are distributed over the ranks.
  virtual const RowPartition &rows() const = 0;

  /// c(mu) for the `parameters` mu of one sample.
  virtual Vector coefficients(const Vector &parameters) const = 0;

  /// Residual j is sum_q coefficients(q, j) g_q(column j of states).
  virtual Evaluation evaluate(const MatrixView &states, const Matrix &coefficients) const = 0;

  /// sum_q coefficients[q] J_q(state). A problem without a Picard form may always give Newton's.
  virtual SparseMatrix jacobian(const Vector &state, const Vector &coefficients,
                                Linearization linearization) const = 0;

  /// Like `evaluate`, for one `step` in time, where column j of `old_states` is the state from
  /// which column j starts. Only a sweep in time needs it. By default it throws InputError.
  virtual Evaluation evaluate_step(const MatrixView &states, const MatrixView &old_states,
                                   const Matrix &coefficients, const TimeStep &step) const;

  /// The derivative of that residual by `state`, at a fixed `old_state`. The default throws too.
  virtual SparseMatrix step_jacobian(const Vector &state, const Vector &old_state,
                                     const Vector &coefficients, const TimeStep &step,
                                     Linearization linearization) const;

  /// The prescribed rows and their modes at a time. The rows must be the same at all times. A
  /// stationary sweep asks for time zero.
  virtual DirichletData dirichlet_data(double /*time*/) const {
    return {{}, Matrix(rows().n_owned(), 0)};
  }

  /// The weight of each Dirichlet mode, for the parameters of one sample.
  virtual Vector dirichlet_weights(const Vector & /*parameters*/) const { return {}; }

  /// A name for each row of Evaluation::outputs.
  virtual std::vector<std::string> output_names() const { return {}; }

  /// The physical fields, each with an error estimate of its own. By default all unknowns are one.
  virtual std::vector<Field> fields() const;

  /// A stage, from 0, for each owned row, such that the equations of a stage depend weakly or not
  /// at all on the unknowns of later ones. Each stage is then factorized on its own.
  virtual std::vector<int> stages() const { return std::vector<int>(rows().n_owned(), 0); }

  /// Whether each g_q is affine in the state, and in time in the old state too.
  virtual bool is_linear() const { return false; }

  /// The same problem on a much coarser mesh, for estimating spectra; or null.
  virtual std::unique_ptr<ParametricProblem> coarsened() const { return nullptr; }

  /// The same problem, with the same order of the rows, on the ranks of the given communicator; or
  /// null. A sweep in groups needs it, and calls it on all groups at once.
  virtual std::unique_ptr<ParametricProblem> on_ranks(const Communicator & /*group*/) const {
    return nullptr;
  }

  /// What is wrong, and where, with a state whose margin is not positive.
  virtual std::string describe_defect(const Vector & /*state*/) const {
    return "the state is not admissible";
  }

  /// c(mu) for one `step` in time, for a problem whose loads change. By default it is always the
  /// same.
  virtual Vector step_coefficients(const Vector &parameters, const TimeStep & /*step*/) const {
    return coefficients(parameters);
  }

  /// The weights of the modes of dirichlet_data(time). By default they are always the same.
  virtual Vector dirichlet_weights_at(const Vector &parameters, double /*time*/) const {
    return dirichlet_weights(parameters);
  }

  /// Whether the Dirichlet values move the boundary, so that x_D alone may invert the cells beside
  /// it. The sweep then linearizes g(x_D) about zero, and spreads a change of the values inward.
  virtual bool moves_boundary() const { return false; }

  /// `evaluate`, or with a `step` `evaluate_step`, for an iteration that reads no outputs. A
  /// problem with costly outputs can leave them out here.
  virtual Evaluation evaluate_for_iteration(const MatrixView &states, const MatrixView &old_states,
                                            const Matrix &coefficients, const TimeStep *step) const;

  /// For a stationary start in time: the stationary problem with the same rows. Null means that
  /// this one serves for both.
  virtual std::unique_ptr<ParametricProblem> stationary() const { return nullptr; }

  /// For the library's own problems. Null means that each stage is factorized.
  virtual const MultigridSupport *multigrid() const { return nullptr; }

  /// The numbers of those coefficients that are no factors of a term, but on which the terms g_q
  /// depend in any smooth way, as on a shape. The methods that need affine equations refuse them.
  virtual std::vector<int> nonaffine_coefficients() const { return {}; }

  /// The reason for each column of `samples` whose equations make no sense, whatever the state.
  /// Such a sample fails without an attempt, and holds up no other.
  virtual std::map<int, std::string> unsolvable_samples(const SampleSet & /*samples*/) const {
    return {};
  }

  /// For the library's own problems. Null means that the samples share the factors of all stages.
  virtual const SensitiveStage *sensitive_stage() const { return nullptr; }
};

} // namespace lrfsi
