#pragma once

#include <lrfsi/sweep/parametric_problem.h>

namespace lrfsi::test {

/// -a u'' + b u u' = k exp(u) on [0, 1], with u(0) = d and u(1) = 0, by finite differences.
/// The parameters are (a, b, k, d). For b = d = 0 there is no solution past k / a = 3.51.
class RodProblem : public ParametricProblem {
public:
  static constexpr int n = 33;

  const RowPartition &rows() const override { return rows_; }
  Vector coefficients(const Vector &parameters) const override { return parameters.head(3); }
  Evaluation evaluate(const MatrixView &states, const Matrix &coefficients) const override;
  SparseMatrix jacobian(const Vector &state, const Vector &coefficients,
                        Linearization linearization) const override;
  DirichletData dirichlet_data() const override;
  Vector dirichlet_weights(const Vector &parameters) const override { return parameters.tail(1); }
  std::vector<std::string> output_names() const override { return {"middle"}; }

  // Dense, whole, and without the library's solvers:
  static Vector residual(const Vector &u, const Vector &c);
  static Matrix dense_jacobian(const Vector &u, const Vector &c, Linearization linearization);
  static Vector newton_step(const Vector &u, const Vector &parameters);
  static Vector solution(const Vector &parameters);

private:
  RowPartition rows_ = RowPartition::even(Communicator(), n);
};

} // namespace lrfsi::test
