#pragma once

#include <lrfsi/sweep/parametric_problem.h>

namespace lrfsi::test {

/// -a u'' + b u u' = k exp(u) on [0, 1], with u(0) = d and u(1) = 0, by finite differences.
/// The parameters are (a, b, k, d). For b = d = 0 there is no solution past k / a = 3.51.
class RodProblem : public ParametricProblem {
public:
  static constexpr int n = 33;

  explicit RodProblem(const Communicator &communicator = Communicator())
      : rows_(RowPartition::even(communicator, n)) {}

  std::unique_ptr<ParametricProblem> on_ranks(const Communicator &group) const override {
    return std::make_unique<RodProblem>(group);
  }
  const RowPartition &rows() const override { return rows_; }
  Vector coefficients(const Vector &parameters) const override {
    return Eigen::Vector4d(parameters[0], parameters[1], parameters[2], 1);
  }
  Evaluation evaluate(const MatrixView &states, const Matrix &coefficients) const override;
  SparseMatrix jacobian(const Vector &state, const Vector &coefficients,
                        Linearization linearization) const override;
  DirichletData dirichlet_data(double time) const override;

  /// With du/dt in front, and without a Picard form.
  Evaluation evaluate_step(const MatrixView &states, const MatrixView &old_states,
                           const Matrix &coefficients, const TimeStep &step) const override;
  SparseMatrix step_jacobian(const Vector &state, const Vector &old_state,
                             const Vector &coefficients, const TimeStep &step,
                             Linearization linearization) const override;
  Vector dirichlet_weights(const Vector &parameters) const override { return parameters.tail(1); }
  std::vector<std::string> output_names() const override { return {"middle"}; }

  // Dense, whole, and without the library's solvers:
  static Vector residual(const Vector &u, const Vector &c);
  static Matrix dense_jacobian(const Vector &u, const Vector &c, Linearization linearization);
  static Vector newton_step(const Vector &u, const Vector &parameters);
  static Vector solution(const Vector &parameters);

private:
  RowPartition rows_;
};

} // namespace lrfsi::test
