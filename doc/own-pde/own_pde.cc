// Sweeps Bratu's equation -k u'' = q exp(u), with u(0) = u(1) = 0, over 10,000 pairs (k, q).

#include <lrfsi/base/runtime.h>
#include <lrfsi/sweep/sweep.h>

#include <cstdio>

using namespace lrfsi;

// Finite differences. The residual is k g_0(u) + q g_1(u), with g_0 = -u'' and g_1 = -exp(u).
class Bratu : public ParametricProblem {
public:
  static constexpr int n = 199; // inner points
  static constexpr double h = 1. / (n + 1);

  const RowPartition &rows() const override { return rows_; }

  // Here the coefficients of the two terms are the parameters themselves.
  Vector coefficients(const Vector &parameters) const override { return parameters; }

  // Each column is one sample. Each rank has its own rows.
  Evaluation evaluate(const MatrixView &u, const Matrix &c) const override {
    const Matrix heat = u.array().exp();
    Evaluation result;
    result.residuals = (laplace_ * u) * c.row(0).asDiagonal() - heat * c.row(1).asDiagonal();
    result.outputs = Matrix::Zero(1, u.cols());
    if (rows_.owns(n / 2))
      result.outputs = u.row(n / 2 - rows_.first());
    rows_.communicator().sum_entries(result.outputs);
    return result;
  }

  SparseMatrix jacobian(const Vector &u, const Vector &c, Linearization /*kind*/) const override {
    return tridiagonal(c[0], -c[1] * u.array().exp());
  }

  std::vector<std::string> output_names() const override { return {"middle"}; }

private:
  // -k u'' + diagonal u
  SparseMatrix tridiagonal(double k, const Vector &diagonal) const {
    std::vector<SparseMatrix::Entry> entries;
    for (int i = rows_.first(); rows_.owns(i); ++i) {
      entries.push_back({i, i, 2 * k / (h * h) + diagonal[i - rows_.first()]});
      for (const int j : {i - 1, i + 1})
        if (j >= 0 && j < n)
          entries.push_back({i, j, -k / (h * h)});
    }
    return {rows_, entries};
  }

  RowPartition rows_ = RowPartition::even(Communicator(), n);
  SparseMatrix laplace_ = tridiagonal(1, Vector::Zero(rows_.n_owned()));
};

std::vector<double> evenly_spaced(double first, double last, int count) {
  const Vector values = Vector::LinSpaced(count, first, last);
  return {values.begin(), values.end()};
}

int main() {
  const Runtime runtime;
  const Bratu problem;
  const SampleSet samples = grid_samples({evenly_spaced(1, 2, 100), evenly_spaced(1, 3, 100)});

  SweepSettings settings;
  settings.tolerance = 1e-8;
  const SweepResult result = solve_sweep(problem, samples, settings);

  if (Communicator().is_root()) {
    std::printf("%d of %d samples converged, with rank %d and %d factorizations\n",
                result.n_converged(), result.n_samples(), result.rank(), result.factorizations);
    std::printf("u(1/2) for k = q = 1: %.7f\n", result.outputs(0, 0)); // exactly, 0.1405392
  }
  return result.n_converged() == result.n_samples() ? 0 : 1;
}
