#include "sweep/rod_problem.h"

#include "support/helpers.h"

#include <Eigen/LU>

namespace lrfsi::test {

constexpr double h = 1. / (RodProblem::n - 1);

Vector RodProblem::residual(const Vector &u, const Vector &c) {
  Vector g = Vector::Zero(n);
  for (int i = 1; i < n - 1; ++i)
    g[i] = c[0] * (2 * u[i] - u[i - 1] - u[i + 1]) / h + c[1] * u[i] * (u[i + 1] - u[i - 1]) / 2 -
           c[2] * h * std::exp(u[i]);
  return g;
}

Matrix RodProblem::dense_jacobian(const Vector &u, const Vector &c, Linearization linearization) {
  Matrix a = Matrix::Identity(n, n);
  for (int i = 1; i < n - 1; ++i) {
    a(i, i - 1) = -c[0] / h - c[1] * u[i] / 2;
    a(i, i + 1) = -c[0] / h + c[1] * u[i] / 2;
    a(i, i) = 2 * c[0] / h;
    if (linearization == Linearization::newton)
      a(i, i) += c[1] * (u[i + 1] - u[i - 1]) / 2 - c[2] * h * std::exp(u[i]);
  }
  return a;
}

Vector RodProblem::newton_step(const Vector &u, const Vector &parameters) {
  Vector g = residual(u, parameters);
  g[0] = u[0] - parameters[3];
  return u - dense_jacobian(u, parameters, Linearization::newton).partialPivLu().solve(g);
}

Vector RodProblem::solution(const Vector &parameters) {
  Vector u = Vector::Zero(n);
  for (int step = 0; step < 10; ++step)
    u = newton_step(u, parameters);
  return u;
}

Evaluation RodProblem::evaluate(const MatrixView &states, const Matrix &coefficients) const {
  const Matrix u = whole_of(rows_, states);
  Matrix g(n, u.cols());
  for (Eigen::Index j = 0; j < u.cols(); ++j)
    g.col(j) = residual(u.col(j), coefficients.col(j));
  return {owned_part(rows_, g), u.row(n / 2), {}};
}

SparseMatrix RodProblem::jacobian(const Vector &state, const Vector &coefficients,
                                  Linearization linearization) const {
  return to_sparse(rows_, dense_jacobian(whole_of(rows_, state), coefficients, linearization));
}

Evaluation RodProblem::evaluate_step(const MatrixView &states, const MatrixView &old_states,
                                     const Matrix &coefficients, const TimeStep &step) const {
  Evaluation evaluation = evaluate(states, coefficients);
  evaluation.residuals = h / step.size * (states - old_states) * coefficients.row(3).asDiagonal() +
                         step.theta * evaluation.residuals +
                         (1 - step.theta) * evaluate(old_states, coefficients).residuals;
  return evaluation;
}

SparseMatrix RodProblem::step_jacobian(const Vector &state, const Vector & /*old_state*/,
                                       const Vector &coefficients, const TimeStep &step,
                                       Linearization /*linearization*/) const {
  return to_sparse(rows_, coefficients[3] * h / step.size * Matrix::Identity(n, n) +
                              step.theta * dense_jacobian(whole_of(rows_, state), coefficients,
                                                          Linearization::newton));
}

DirichletData RodProblem::dirichlet_data(double /*time*/) const {
  DirichletData data{{}, owned_part(rows_, Vector::Unit(n, 0))};
  for (const int end : {0, n - 1})
    if (rows_.owns(end))
      data.rows.push_back(end - rows_.first());
  return data;
}

} // namespace lrfsi::test
