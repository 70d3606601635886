#pragma once

#include "input/expression.h"

#include <lrfsi/fsi/settings.h>

// This folder turns the formulas of a case into numbers for the equations:
//
//   materials.h          the constants of each region, as coefficients c_q
//   loads.h              pressures, tractions, springs and resistances, as further coefficients
//   prescribed_values.h  velocities and displacements, as Dirichlet modes and their weights
//
// A formula of the place and the parameters is no such factor, until separation.h has made it one.

namespace lrfsi {

/// One component of a vector formula, at one place.
struct FormulaPoint {
  Point place = Point::Zero();
  int component = 0;
  Eigen::Matrix3Xd shape_modes = {}; ///< by which Reshape moves the place, if it does
};

/// A time and the named_values() of a sample, or of another point in the range of the parameters.
struct Trial {
  double time;
  Vector values;
};

/// The formula of a key. Every fault in it, now or when it is evaluated, is a SettingError for that
/// key. It is not for several threads at once.
class CaseFormula {
public:
  /// What it may depend on. Each includes the one before.
  enum class Of { parameters, time, place };

  /// `settings` must be complete, and outlive it. Each value must lie within `bounds`.
  CaseFormula(const FsiSettings &settings, std::string key, const std::string &text, Of arguments,
              int n_components, const Bounds &bounds = Bounds::any());

  const std::string &key() const { return key_; }
  const std::string &text(int component) const { return components_[component]; }
  bool depends_on_place() const { return depends_on_place_; }
  bool depends_on_time() const { return expression_->depends_on_time(); }
  bool depends_on_parameters() const { return !used_.empty(); }

  /// Count the parameters of `other` among those on which it depends.
  void depend_on(const CaseFormula &other);

  /// The weights of FormulaPoint::shape_modes. Without them, the places are those as drawn.
  void set_shape_weights(std::function<Vector(const Trial &)> weights) {
    shape_weights_ = std::move(weights);
  }

  /// Its values at some points.
  Vector operator()(const std::vector<FormulaPoint> &points, const Trial &trial) const;

  /// Those numbers of `trial` on which it depends.
  std::vector<double> arguments_of(const Trial &trial) const;

  /// Such as " at t = 0.5 for p_in = 20", with the arguments on which it depends.
  std::string describe(const Trial &trial) const;

  /// Where to look for a fault before the run: the corners of the range, up to `most_samples` of
  /// the samples, and each of `times` at least once.
  std::vector<Trial> trials(const std::vector<double> &times, int most_samples) const;

  /// Points from all over the range and the time. The same `seed` gives the same on every rank.
  std::vector<Trial> random_trials(int count, unsigned seed) const;

private:
  ParameterBox used_range() const;

  const FsiSettings *settings_;
  std::string key_;
  std::vector<std::string> components_;
  Bounds bounds_;
  std::shared_ptr<const VectorExpression> expression_;
  std::vector<int> used_; ///< among the named values
  bool depends_on_place_ = false;
  std::function<Vector(const Trial &)> shape_weights_;
  mutable std::optional<ParameterBox> range_;
};

/// Zero, and the ends of up to 2,000 of the steps. With `as_loads`, also the times of their loads.
std::vector<double> trial_times(const TimeSettings &time, bool as_loads);

/// The time whose loads act in a step: its middle for theta = 1/2, and its end for theta = 1.
inline double load_time(const TimeStep &step) {
  return step.end_time - (1 - step.theta) * step.size;
}

/// Read the tables of all formulas, and throw SettingError for one that cannot be read.
void complete_formulas(FsiSettings &settings);

/// Whether any formula uses the variable or parameter with this column.
bool is_used_in_formulas(const FsiSettings &settings, const std::string &name);

} // namespace lrfsi
