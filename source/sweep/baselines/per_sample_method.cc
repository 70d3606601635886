#include "sweep/cluster_factors.h"
#include "sweep/solvers/newton.h"

#include <deque>

// The per-sample baseline does what one would do without a low-rank method. It solves the samples
// in turn by Newton's method (newton.h), each from the last solution, and compresses the solutions
// afterwards (cluster_factors.h).
//
// With reuse_factorization it is a stronger competitor. It keeps a factorization while chord steps
// with it contract, and extrapolates each start from up to three solutions on its line of the grid.

namespace lrfsi {
namespace {

// Predicts a solution from the last few, where their samples lie on a line with its own.
class Extrapolation {
public:
  Extrapolation(const SweepContext &context, const Vector &first_guess)
      : box_(context.range), line_start_{{}, first_guess} {}

  bool continues_line(const Vector &parameters) const {
    if (line_.size() < 2)
      return !line_.empty() && parameters != line_.back().parameters;
    const Vector step = in_box(parameters - line_.back().parameters);
    const Vector last_step = in_box(line_.back().parameters - line_[line_.size() - 2].parameters);
    return step.dot(last_step) > (1 - 1e-12) * step.norm() * last_step.norm();
  }

  // Whether these are the third sample of a line, which goes on to `later`.
  bool confirms_line(const Vector &parameters, const Vector &later) const {
    return line_.size() == 2 && continues_line(parameters) && continues_line(later);
  }

  Vector predict(const Vector &parameters) const {
    if (line_.empty())
      return line_start_.state;
    const auto distance = [&](const KnownSolution &solved) {
      return in_box(parameters - solved.parameters).norm();
    };
    if (!continues_line(parameters)) // a grid's next line starts beside the start of the last
      return (distance(line_start_) < distance(line_.back()) ? line_start_ : line_.back()).state;
    // x = sum_i l_i x_i, with the Lagrange polynomials l_i in the distance along the line.
    Vector prediction = Vector::Zero(line_start_.state.size());
    for (const KnownSolution &solved : line_) {
      double lagrange = 1;
      for (const KnownSolution &other : line_)
        lagrange *= &other == &solved ? 1 : distance(other) / (distance(other) - distance(solved));
      prediction += lagrange * solved.state;
    }
    return prediction;
  }

  void record(const Vector &parameters, const Vector &state) {
    constexpr std::size_t n_points = 3;
    if (!continues_line(parameters)) {
      line_.clear();
      line_start_ = {parameters, state};
    }
    line_.push_back({parameters, state});
    if (line_.size() > n_points)
      line_.pop_front();
  }

private:
  Vector in_box(const Vector &difference) const {
    const Eigen::ArrayXd widths = box_.greatest - box_.least;
    return (widths > 0).select(difference.array() / widths, 0);
  }

  ParameterBox box_;
  std::deque<KnownSolution> line_;
  KnownSolution line_start_;
};

void solve_in_order(SweepContext &context, SampleCollector &collector) {
  constexpr int long_line = 40;
  const Equations &equations = context.equations;
  const bool reuse = context.settings.reuse_factorization;
  const std::vector<int> open = context.open_samples();
  Vector last = context.cold_start(open.front());
  Extrapolation extrapolation(context, last);

  for (const int sample : open) {
    const Vector parameters = context.samples.col(sample);
    const Vector start = equations.previous_step() != nullptr ? context.cold_start(sample)
                         : reuse                              ? extrapolation.predict(parameters)
                                                              : last;
    // Factorize anew at the start of a long line. That saves each further sample several steps.
    if (reuse && equations.previous_step() == nullptr && sample + long_line < context.n_samples() &&
        extrapolation.confirms_line(parameters, context.samples.col(sample + long_line)))
      context.jacobian.discard();
    const SingleSolution solution = (reuse ? solve_with_reuse : solve_by_newton)(
        equations, context.jacobian, context.all_samples.subset({sample}),
        context.settings.tolerance, start);
    if (solution.is_solution()) {
      last = solution.state;
      extrapolation.record(parameters, last);
    }
    collector.add(sample, solution);
  }
}

} // namespace

void sweep_per_sample(SweepContext &context) {
  SampleCollector collector(context);
  collector.collect([&] { solve_in_order(context, collector); });
}

} // namespace lrfsi
