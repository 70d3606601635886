#include "brinkman/state_inverses.h"

#include <lrfsi/base/threads.h>
#include <lrfsi/linalg/decompositions.h>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace lrfsi {
namespace {

// A U = M U diag(values), with U^T M U = I.
Eigenpairs generalized_eigenpairs(const Matrix &a, const Matrix &mass) {
  const Matrix whitening = mass.llt().matrixU().solve(Matrix::Identity(a.rows(), a.rows()));
  Eigenpairs pairs =
      largest_eigenpairs(whitening.transpose() * a * whitening, static_cast<int>(a.rows()));
  pairs.vectors = whitening * pairs.vectors;
  return pairs;
}

// T X M + X A: in the eigenvectors of A, the implicit Euler steps of scalar equations.
class TimeCoreInverse final : public StateInverse {
public:
  TimeCoreInverse(const LocalSystem &local, double row_weight, double rate, double eta)
      : mass_(local.sides[1][0][rate_term].right / -row_weight),
        pairs_(generalized_eigenpairs(
            (local.sides[1][0][mean_term].right + local.sides[1][0][random_term].right) /
                -row_weight,
            mass_)),
        rate_(rate),
        eta_(eta) {}

  Matrix solve_adjoint(const Matrix &b) const override { return solve(b, 0, true); }
  Matrix solve_shifted(const Matrix &b, bool is_transposed) const override {
    return solve(b, eta_, is_transposed);
  }
  Matrix shift(const Matrix &x) const override { return eta_ * x * mass_; }

private:
  Matrix solve(const Matrix &b, double shift, bool is_transposed) const {
    Matrix y = b * pairs_.vectors;
    for (Eigen::Index j = 0; j < y.cols(); ++j) {
      const double factor = 1 / (rate_ + shift + pairs_.values[j]);
      double last = 0;
      for (Eigen::Index step = 0; step < y.rows(); ++step) {
        double &entry = y(is_transposed ? y.rows() - 1 - step : step, j);
        // A decay into subnormal numbers would slow all that follows.
        const double value = factor * (entry + rate_ * last);
        last = entry = std::abs(value) < 1e-100 ? 0 : value;
      }
    }
    return y * pairs_.vectors.transpose();
  }

  Matrix mass_;
  Eigenpairs pairs_;
  double rate_;
  double eta_;
};

// The eigenvectors of G part the Gauss points of xi. At each, T X M + X (A + xi K) is a Sylvester
// equation, solved in the Schur form of T.
class ChaosCoreInverse final : public StateInverse {
public:
  ChaosCoreInverse(const LocalSystem &local, double row_weight, double eta)
      : mass_(local.sides[1][0][rate_term].right),
        schur_(local.sides[1][0][rate_term].left),
        eta_(eta) {
    const Matrix g = local.system.blocks[1][0].terms()[random_term].columns / -row_weight;
    points_ = largest_eigenpairs(g, static_cast<int>(g.rows()));
    at_points_.resize(g.rows());
    parallel_for(static_cast<int>(g.rows()), [&](int j) {
      at_points_[j] =
          generalized_eigenpairs(local.sides[1][0][mean_term].right +
                                     points_.values[j] * local.sides[1][0][random_term].right,
                                 mass_);
    });
  }

  Matrix solve_adjoint(const Matrix &b) const override { return solve(b, 0, true); }
  Matrix solve_shifted(const Matrix &b, bool is_transposed) const override {
    return solve(b, eta_, is_transposed);
  }
  Matrix shift(const Matrix &x) const override { return eta_ * x * mass_; }

private:
  Matrix in_chaos(Matrix core, const Matrix &change) const {
    for (Eigen::Index b = 0; b < core.cols(); ++b)
      Eigen::Map<Matrix>(core.col(b).data(), schur_.matrixT().rows(), change.rows()) *= change;
    return core;
  }

  Matrix solve(const Matrix &b, double shift, bool is_transposed) const {
    const Eigen::MatrixXcd &t = schur_.matrixT();
    const Eigen::Index n = t.rows();
    Matrix x = in_chaos(b, points_.vectors);
    parallel_for(static_cast<int>(at_points_.size()), [&](int j) {
      const auto &[values, vectors] = at_points_[j];
      // The transpose of Y, so that the substitution runs over whole columns.
      Eigen::MatrixXcd y =
          Matrix(x.middleRows(j * n, n) * vectors).transpose().cast<std::complex<double>>() *
          schur_.matrixU().conjugate();
      for (Eigen::Index step = 0; step < n; ++step) {
        const Eigen::Index i = is_transposed ? step : n - 1 - step;
        if (is_transposed)
          y.col(i).noalias() -= y.leftCols(step) * t.col(i).head(step).conjugate().eval();
        else
          y.col(i).noalias() -= y.rightCols(step) * t.row(i).tail(step).transpose();
        y.col(i).array() /= values.array() + shift + (is_transposed ? std::conj(t(i, i)) : t(i, i));
      }
      const Matrix real = (schur_.matrixU() * y.transpose()).real();
      x.middleRows(j * n, n) = real * vectors.transpose();
    });
    return in_chaos(std::move(x), points_.vectors.transpose());
  }

  Matrix mass_;
  Eigen::ComplexSchur<Matrix> schur_;
  double eta_;
  Eigenpairs points_;
  std::vector<Eigenpairs> at_points_;
};

// Each singular vector of the projected time derivative gets the shift of its singular value. One
// shift for all would misjudge the slow columns by a factor that grows with the number of steps.
class SpaceCoreInverse final : public StateInverse {
public:
  SpaceCoreInverse(const LocalSystem &local, double row_weight, double eta, StokesSolvers &solvers)
      : solvers_(solvers), mass_(local.system.blocks[1][0].terms()[rate_term].space) {
    const ThinSVD svd = thin_svd(local.sides[1][0][rate_term].left / row_weight);
    basis_ = svd.v;
    shifts_.resize(svd.sigma.size());
    for (int j = 0; j < svd.sigma.size(); ++j) {
      const int plain = solvers.rung_for(svd.sigma[j]);
      const int shifted = solvers.rung_for(svd.sigma[j] + eta);
      plain_columns_[plain].push_back(j);
      shifted_columns_[shifted].push_back(j);
      shifts_[j] = solvers.shift_of(shifted) - solvers.shift_of(plain);
    }
  }

  Matrix solve_adjoint(const Matrix &b) const override { return solve(b, plain_columns_); }
  Matrix solve_shifted(const Matrix &b, bool /*is_transposed*/) const override {
    return solve(b, shifted_columns_);
  }
  Matrix shift(const Matrix &x) const override {
    return mass_(x) * Matrix(basis_ * shifts_.asDiagonal() * basis_.transpose());
  }

private:
  using ColumnsByRung = std::map<int, std::vector<int>>;

  Matrix solve(const Matrix &b, const ColumnsByRung &groups) const {
    Matrix x = b * basis_;
    for (const auto &[rung, columns] : groups) {
      auto run = x.middleCols(columns[0], static_cast<Eigen::Index>(columns.size()));
      run = solvers_.solve(rung, run);
    }
    return x * basis_.transpose();
  }

  StokesSolvers &solvers_;
  LinearMap mass_;
  Matrix basis_;
  Vector shifts_;
  ColumnsByRung plain_columns_;
  ColumnsByRung shifted_columns_;
};

} // namespace

std::unique_ptr<StateInverse> make_time_inverse(const LocalSystem &local, double row_weight,
                                                double rate, double eta) {
  return std::make_unique<TimeCoreInverse>(local, row_weight, rate, eta);
}

std::unique_ptr<StateInverse> make_chaos_inverse(const LocalSystem &local, double row_weight,
                                                 double eta) {
  return std::make_unique<ChaosCoreInverse>(local, row_weight, eta);
}

std::unique_ptr<StateInverse> make_space_inverse(const LocalSystem &local, double row_weight,
                                                 double eta, StokesSolvers &solvers) {
  return std::make_unique<SpaceCoreInverse>(local, row_weight, eta, solvers);
}

} // namespace lrfsi
