#include "sweep/newton.h"
#include "sweep/piece_builder.h"

#include <deque>

namespace lrfsi {
namespace {

// Predicts a solution from the last few, where their samples lie on a line with its own.
class Extrapolation {
public:
  explicit Extrapolation(const SweepContext &context)
      : box_(ParameterBox::around(context.samples)),
        line_start_{{}, Vector::Zero(context.equations.n_owned())} {}

  bool continues_line(const Vector &parameters) const {
    if (line_.size() < 2)
      return !line_.empty() && parameters != line_.back().parameters;
    const Vector step = in_box(parameters - line_.back().parameters);
    const Vector last_step = in_box(line_.back().parameters - line_[line_.size() - 2].parameters);
    return step.dot(last_step) > (1 - 1e-12) * step.norm() * last_step.norm();
  }

  Vector predict(const Vector &parameters) const {
    if (line_.empty())
      return line_start_.state;
    const auto distance = [&](const KnownSolution &solved) {
      return in_box(parameters - solved.parameters).norm();
    };
    if (!continues_line(parameters)) // a grid's next line starts beside the start of the last
      return (distance(line_start_) < distance(line_.back()) ? line_start_ : line_.back()).state;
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

} // namespace

void sweep_per_sample(SweepContext &context) {
  constexpr int max_rank = 100;
  const Equations &equations = context.equations;
  const double tolerance = context.settings.tolerance;
  std::optional<PieceBuilder> piece;
  Extrapolation extrapolation(context);
  Vector last = Vector::Zero(equations.n_owned());

  for (int sample = 0; sample < context.n_samples(); ++sample) {
    const Batch batch = context.all_samples.subset({sample});
    const Vector parameters = context.samples.col(sample);
    const SingleSolution solution =
        context.settings.reuse_factorization
            ? solve_with_reuse(equations, context.jacobian, batch, tolerance,
                               extrapolation.predict(parameters))
            : solve_by_newton(equations, context.jacobian, batch, tolerance, last);
    if (solution.converged()) {
      last = solution.state;
      extrapolation.record(parameters, last);
    } else {
      context.result.failures[sample] = solution.failure;
    }

    context.progress.advance();
    if (context.n_samples() < fewest_samples_to_compress) {
      context.check_and_store({{sample}, {solution.state, Matrix::Ones(1, 1)}, {}});
      continue;
    }
    if (!piece)
      piece.emplace(context, index_range(0, context.n_samples()), last);
    piece->set_states({sample}, solution.state, Vector::Constant(1, solution.residual));
    if (piece->basis().size() >= max_rank || sample + 1 == context.n_samples()) {
      piece->store();
      piece.reset();
    }
  }
}

} // namespace lrfsi
