#include "linalg/multigrid/cycle_polynomial.h"

#include <lrfsi/base/interrupt.h>
#include <lrfsi/linalg/decompositions.h>

#include <fmt/core.h>

#include <random>

namespace lrfsi {

CyclePolynomial::CyclePolynomial(const VCycle &cycle, int n_components)
    : cycle_(cycle),
      n_components_(n_components),
      n_rows_(cycle.nodes().n_owned() * n_components),
      b_(1L * cycle.nodes().size() * n_components),
      step_(b_.size()),
      sum_(n_rows_) {}

double CyclePolynomial::inner_product(const std::vector<CycleRow> &a,
                                      const std::vector<CycleRow> &b,
                                      const std::vector<float> &weights) const {
  Vector by_row(n_rows_);
  for_each_node(n_rows_, [&](int i) {
    double sum = 0;
    for (int j = 0; j < CycleRow::n_columns; ++j)
      sum += static_cast<double>(a[i][j]) * b[i][j];
    by_row[i] = sum * weights[i] * weights[i];
  });
  return cycle_.nodes().partition().communicator().sum(by_row.sum());
}

// What a cycle makes of random loads. Like true solutions, that has smooth parts and rough ones.
std::vector<CycleRow> CyclePolynomial::trial_solutions(const std::vector<float> &weights) const {
  for_each_node(n_rows_, [&](int i) {
    const long row = 1L * cycle_.nodes().global_of(i / n_components_) * n_components_;
    std::minstd_rand generator(0x9E3779B97F4A7C15UL * (row + i % n_components_ + 1) >> 33);
    for (int j = 0; j < CycleRow::n_columns; ++j)
      b_[i][j] = weights[i] * (0x1p-30F * static_cast<float>(generator()) - 1);
  });
  std::vector<CycleRow> solutions(b_.size());
  cycle_.apply(b_.data(), CycleRow::n_columns, solutions.data());
  return solutions;
}

// The weights minimize |x - sum_k w_k d_k| over all columns, by the normal equations.
void CyclePolynomial::fit() {
  constexpr double wanted_error = 0.15;
  constexpr int most_cycles = 8;
  const std::vector<float> &weights = cycle_.error_weights();
  std::vector<CycleRow> solutions = trial_solutions(weights);
  const double squared_length = inner_product(solutions, solutions, weights);
  std::fill(b_.begin(), b_.end(), CycleRow{});
  cycle_.residual(b_.data(), solutions.data(), b_.data()); // so the solutions are -x
  std::vector<std::vector<CycleRow>> steps;
  double error = 1;
  Matrix gram(most_cycles, most_cycles);
  Vector products(most_cycles);
  for (int k = 0; k < most_cycles; ++k) {
    stop_if_asked(cycle_.nodes().partition().communicator());
    if (k > 0)
      cycle_.residual(b_.data(), steps.back().data(), b_.data());
    cycle_.apply(b_.data(), CycleRow::n_columns, steps.emplace_back(b_.size()).data());
    for (int j = 0; j <= k; ++j)
      gram(j, k) = gram(k, j) = inner_product(steps[j], steps[k], weights);
    products[k] = -inner_product(solutions, steps[k], weights);
    if (!(0 < gram(k, k) && gram(k, k) < 1e4 * squared_length))
      throw SlowMultigrid("its cycles diverge");
    const Vector scales = gram.diagonal().head(k + 1).cwiseSqrt().cwiseInverse();
    weights_ =
        scales.asDiagonal() *
        least_squares(scales.asDiagonal() * gram.topLeftCorner(k + 1, k + 1) * scales.asDiagonal(),
                      scales.cwiseProduct(products.head(k + 1)), 1e-9);
    error = std::sqrt(std::abs(1 - weights_.dot(products.head(k + 1)) / squared_length));
    if (error <= wanted_error)
      return;
  }
  throw SlowMultigrid(
      fmt::format("{} cycles leave {:.0f}% of the error", most_cycles, 100 * error));
}

const CycleRow *CyclePolynomial::solve(int n_columns) const {
  for (int k = 0; k < n_cycles(); ++k) {
    if (k > 0)
      cycle_.residual(b_.data(), step_.data(), b_.data());
    cycle_.apply(b_.data(), n_columns, step_.data());
    for_each_node(n_rows_, [&, weight = static_cast<float>(weights_[k])](int i) {
      if (k == 0)
        sum_[i] = {};
      sum_[i].add(weight, step_[i]);
    });
  }
  return sum_.data();
}

} // namespace lrfsi
