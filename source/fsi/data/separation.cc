#include "fsi/data/separation.h"

#include <fmt/core.h>

namespace lrfsi {
namespace {

constexpr int most_modes = 200;
constexpr int trials_at_once = 64;

// Relative to the largest value of the formula. The check leaves room for what no trial has met.
constexpr double miss_that_adds_a_mode = 1e-12;
constexpr double miss_that_is_refused = 1e-9;

} // namespace

SeparatedFormula::SeparatedFormula(CaseFormula formula, std::vector<FormulaPoint> points,
                                   const std::vector<double> &times, const Slack &slack)
    : formula_(std::move(formula)),
      points_(std::move(points)),
      least_size_(slack.least_size),
      modes_(points_.size(), 0) {
  const bool varies = formula_.depends_on_parameters() || formula_.depends_on_time();
  if (points_.empty())
    return;
  if (!formula_.depends_on_place()) {
    separate_components();
    for (const Trial &trial : formula_.trials(times, 100'000))
      weights(trial);
    for (const Trial &trial : formula_.random_trials(varies ? 1000 : 0, 0))
      weights(trial);
    return;
  }
  learn_range(times);
  choose_checked_points(slack.most_checked);
}

SeparatedFormula::SeparatedFormula(CaseFormula range, std::function<Vector(const Trial &)> compute)
    : formula_(std::move(range)), compute_(std::move(compute)) {
  const Vector example = compute_(formula_.random_trials(1, 0)[0]);
  points_.resize(example.size());
  least_size_ = 10 * example.lpNorm<Eigen::Infinity>(); // so that rounding adds no modes
  modes_.resize(example.size(), 0);
  learn_range({0});
  choose_checked_points(0);
}

void SeparatedFormula::learn_range(const std::vector<double> &times) {
  const bool varies = formula_.depends_on_parameters() || formula_.depends_on_time();
  // Random trials come first, since they span the most.
  learn(formula_.random_trials(varies ? trials_at_once : 1, 0));
  const std::vector<Trial> trials = formula_.trials(times, 500);
  for (auto first = trials.begin(); first != trials.end();) {
    const auto end = first + std::min<std::ptrdiff_t>(trials_at_once, trials.end() - first);
    learn({first, end});
    first = end;
  }
  // The more modes a formula has, the rarer are the trials that need another.
  for (int seed = 1, n_idle = 0; varies && n_idle < size(); ++seed)
    n_idle = learn(formula_.random_trials(trials_at_once, seed)) ? 0 : n_idle + 1;
}

// A formula without x, y and z has a constant mode for each component.
void SeparatedFormula::separate_components() {
  int n_components = 0;
  for (const FormulaPoint &point : points_)
    n_components = std::max(n_components, point.component + 1);
  for (int component = 0; component < n_components; ++component) {
    Vector mode(points_.size());
    for (int i = 0; i < mode.size(); ++i)
      mode[i] = points_[i].component == component ? 1 : 0;
    if (!mode.isZero(0) && formula_.text(component) != "0")
      add_mode(mode);
  }
}

// The stride is no multiple of 2 or 3, so that it meets all components.
void SeparatedFormula::choose_checked_points(int most) {
  const int n_points = static_cast<int>(points_.size());
  int stride = most > 0 ? n_points / most + 1 : 1;
  while (stride % 2 == 0 || stride % 3 == 0)
    ++stride;
  checked_rows_ = interpolation_rows_;
  for (int row = 0; row < n_points; row += stride)
    checked_rows_.push_back(row);
  for (const int row : checked_rows_)
    checked_points_.push_back(points_[row]);
}

// A value near a zero of the formula is mostly rounding error, and so is measured against the peak.
double SeparatedFormula::size_of(const Vector &values) const {
  return std::max({values.lpNorm<Eigen::Infinity>(), 0.01 * peak_, least_size_});
}

// Returns whether that took new modes.
bool SeparatedFormula::learn(const std::vector<Trial> &trials) {
  Matrix values(points_.size(), trials.size());
  for (int j = 0; j < values.cols(); ++j)
    values.col(j) = compute_ ? compute_(trials[j]) : formula_(points_, trials[j]);
  peak_ = std::max(peak_, values.cwiseAbs().maxCoeff());
  for (int j = 0; j < values.cols() && peak_ > 0; ++j)
    values.col(j) /= size_of(values.col(j));
  const int size_before = size();
  Matrix misses = values - modes_ * values(interpolation_rows_, Eigen::all);
  int row = 0;
  int worst = 0;
  while (misses.cwiseAbs().maxCoeff(&row, &worst) > miss_that_adds_a_mode) {
    if (size() == most_modes)
      refuse(fmt::format(" with {} modes", most_modes));
    add_mode(misses.col(worst));
    misses -= modes_.rightCols(1) * misses.row(interpolation_rows_.back()).eval();
  }
  return size() > size_before;
}

void SeparatedFormula::add_mode(const Vector &miss) {
  int row = 0;
  miss.cwiseAbs().maxCoeff(&row);
  const Vector mode = miss / miss[row];
  modes_ -= mode * modes_.row(row).eval();
  modes_.conservativeResize(Eigen::NoChange, size() + 1);
  modes_.rightCols(1) = mode;
  interpolation_rows_.push_back(row);
  interpolation_points_.push_back(points_[row]);
}

Vector SeparatedFormula::weights(const Trial &trial) const {
  constexpr std::size_t most_remembered = 20'000;
  if (checked_rows_.empty())
    return formula_(interpolation_points_, trial);
  std::vector<double> arguments = formula_.arguments_of(trial);
  if (const auto known = checked_weights_.find(arguments); known != checked_weights_.end())
    return known->second;
  const Vector values =
      compute_ ? Vector(compute_(trial)(checked_rows_)) : formula_(checked_points_, trial);
  const Vector weights = values.head(size());
  if ((values - modes_(checked_rows_, Eigen::all).lazyProduct(weights)).lpNorm<Eigen::Infinity>() >
      miss_that_is_refused * size_of(values))
    refuse(formula_.describe(trial));
  if (checked_weights_.size() == most_remembered)
    checked_weights_.clear();
  return checked_weights_[std::move(arguments)] = weights;
}

void SeparatedFormula::refuse(const std::string &where) const {
  throw SettingError(formula_.key(),
                     "the formula cannot be written as fixed shapes times factors" + where +
                         ": it has a jump or a sharp peak whose place changes; make that smooth");
}

} // namespace lrfsi
