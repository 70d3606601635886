#pragma once

#include "fsi/data/case_formula.h"

// The sweep needs boundary data as fixed modes times weights,
//
//   f(x_i, t, mu) = sum_k m_k(x_i) w_k(t, mu)   at the points x_i of a boundary.
//
// Most formulas are such a product with one term, but exp(-(x - a)^2) with a variable a is not. So
// the modes come from empirical interpolation (Barrault, Maday, Nguyen and Patera, 2004). Mode k is
// one at its own interpolation point and zero at the others, and w_k is the formula's value there.
//
// 1. Evaluate f at all points, for many times and parameters.
// 2. Take the one that the modes so far miss most. What they miss of it is the next mode, and the
//    place of the largest miss is its interpolation point.
// 3. Stop when further trials bring nothing new.
//
// Later, each set of weights is checked against the formula at all points.

namespace lrfsi {

/// The weight of a mode, for a reader that evaluates formulas itself.
struct WeightFormula {
  std::string text;
  Point place = Point::Zero();
  double rate_step = 0; ///< if positive, the weight is the backward_rate of the formula
};

class SeparatedFormula {
public:
  struct Slack {
    double least_size; ///< misses are measured against this, if all values are smaller
    int most_checked;  ///< points for each set of weights, or 0 for all
  };

  /// Also checks the formula's values, at `times` and over the range. Throws SettingError.
  SeparatedFormula(CaseFormula formula, std::vector<FormulaPoint> points,
                   const std::vector<double> &times, const Slack &slack = {0, 0});

  /// For values that take more than a formula to compute. They depend on what `range` depends on,
  /// and have rounding errors of about 1e-12.
  SeparatedFormula(CaseFormula range, std::function<Vector(const Trial &)> compute);

  const CaseFormula &formula() const { return formula_; }
  int size() const { return static_cast<int>(modes_.cols()); }

  /// (point, mode)
  const Matrix &modes() const { return modes_; }
  const std::vector<FormulaPoint> &interpolation_points() const { return interpolation_points_; }

  /// Throws SettingError if the modes cannot give the formula's values.
  Vector weights(const Trial &trial) const;

private:
  void separate_components();
  void learn_range(const std::vector<double> &times);
  bool learn(const std::vector<Trial> &trials);
  void add_mode(const Vector &miss);
  void choose_checked_points(int most);
  double size_of(const Vector &values) const;
  [[noreturn]] void refuse(const std::string &where) const;

  CaseFormula formula_;
  std::vector<FormulaPoint> points_;
  std::function<Vector(const Trial &)> compute_; ///< if it takes the place of the formula
  double least_size_;
  Matrix modes_;
  std::vector<FormulaPoint> interpolation_points_;
  std::vector<int> interpolation_rows_;
  std::vector<int> checked_rows_; ///< the interpolation_rows_ come first
  std::vector<FormulaPoint> checked_points_;
  double peak_ = 0; ///< of all trials
  mutable std::map<std::vector<double>, Vector> checked_weights_;
};

} // namespace lrfsi
