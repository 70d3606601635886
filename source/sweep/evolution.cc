#include "sweep/clusters.h"
#include "sweep/sweep_context.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/interrupt.h>
#include <lrfsi/sweep/evolution.h>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace lrfsi {
namespace {

constexpr int max_halvings = 4;

bool is_whole(double ratio) {
  return std::abs(ratio - std::round(ratio)) <= 1e-9 * ratio;
}

// Some columns of a piece.
SolutionPiece part_of(const SolutionPiece &piece, const std::vector<int> &columns) {
  SolutionPiece part{
      {}, {piece.states.left, piece.states.right(columns, Eigen::all)}, piece.interpolant};
  for (const int column : columns)
    part.samples.push_back(piece.samples[column]);
  return part;
}

// The pieces of one step are the sweeps of the next, since each needs its samples' old states in
// one basis.
class TimeStepper {
public:
  TimeStepper(const ParametricProblem &problem, const SampleSet &samples,
              const SweepSettings &settings, const Evolution &earlier)
      : problem_(problem),
        samples_(samples),
        settings_(settings),
        jacobian_(problem, earlier.result.factorizations),
        divisors_(earlier.n_steps > 0 ? earlier.divisors : Vector::Zero(samples.cols())),
        cuts_(earlier.cuts) {
    cuts_.resize(samples.cols());
    const bool by_clusters = settings.method == SweepMethod::cluster_newton ||
                             settings.method == SweepMethod::cluster_picard;
    n_first_pieces_ = by_clusters ? settings.clusters : 1;
    settings_.clusters = 1;
  }

  // The Dirichlet values, which are a polynomial of rank zero beside them.
  SweepResult start() const {
    const Matrix modes = problem_.dirichlet_data(0).modes;
    SweepResult result = SweepResult::unsolved(problem_, static_cast<int>(samples_.cols()));
    for (const Cluster &cluster :
         consecutive_clusters(static_cast<int>(samples_.cols()), n_first_pieces_)) {
      const std::vector<int> members = index_range(cluster.first, cluster.size);
      const SampleSet some = samples_(Eigen::all, members);
      SolutionPiece piece{members,
                          {modes, Matrix(cluster.size, modes.cols())},
                          Interpolant{ParameterBox::around(some),
                                      Eigen::MatrixXi::Zero(some.rows(), 1), Matrix(0, 1)}};
      for (int j = 0; j < cluster.size; ++j)
        piece.states.right.row(j) = problem_.dirichlet_weights(some.col(j));
      result.pieces.push_back(std::move(piece));
    }
    result.converged.assign(samples_.cols(), true);
    return result;
  }

  // Returns why the step could not be taken, or nothing.
  std::string take(const TimeStep &step, bool is_last, Evolution &evolution) {
    is_last_ = is_last;
    SweepResult next = SweepResult::unsolved(problem_, static_cast<int>(samples_.cols()));
    next.converged = evolution.result.converged;
    next.failures = evolution.result.failures;
    for (const SolutionPiece &piece : evolution.result.pieces)
      for (SolutionPiece &advanced : advance(piece, step, 0, next))
        next.pieces.push_back(std::move(advanced));

    evolution.result.factorizations = next.factorizations = jacobian_.n_factorizations();
    if (!stop_reason_.empty())
      return stop_reason_;
    const auto has_interpolant = [](const SolutionPiece &piece) {
      return piece.interpolant.has_value();
    };
    evolution.previous_pieces.clear();
    if (std::any_of(next.pieces.begin(), next.pieces.end(), has_interpolant))
      std::copy_if(std::move_iterator(evolution.result.pieces.begin()),
                   std::move_iterator(evolution.result.pieces.end()),
                   std::back_inserter(evolution.previous_pieces), has_interpolant);
    evolution.result = std::move(next);
    evolution.divisors = divisors_;
    evolution.cuts = cuts_;
    return {};
  }

private:
  SweepResult sweep(const SolutionPiece &old, const TimeStep &step, bool is_cut) {
    if (std::abs(step.size - std::exchange(last_size_, step.size)) > 1e-9 * step.size)
      jacobian_.discard();
    const SampleSet samples = samples_(Eigen::all, old.samples);
    const Past past{step, old, divisors_(old.samples)};
    SweepContext context(problem_, samples, settings_, jacobian_, &past);
    context.wants_error_estimates = is_last_;
    run_method(context);
    if (!is_cut) // a short step has a large divisor, which would loosen all that follow
      divisors_(old.samples) = context.all_samples.divisors;
    return std::move(context.result);
  }

  // The methods that make no promise of a tolerance go on from any state that is roughly right.
  bool is_usable(const SweepResult &result, int sample) const {
    const bool is_exact =
        settings_.method == SweepMethod::adaptive || settings_.method == SweepMethod::per_sample;
    return result.converged[sample] ||
           (!is_exact && result.residuals[sample] < 0.1 && result.margins[sample] > 0);
  }

  std::vector<SolutionPiece> advance(const SolutionPiece &old, const TimeStep &step, int halvings,
                                     SweepResult &next) {
    if (!stop_reason_.empty())
      return {};
    SweepResult local = sweep(old, step, halvings > 0);
    std::vector<int> failed;
    for (int j = 0; j < static_cast<int>(old.samples.size()); ++j)
      if (is_usable(local, j))
        enter(local, j, old.samples[j], step, next);
      else
        failed.push_back(j);
    for (const auto &[field, estimate] : local.error_estimates)
      next.error_estimates[field] = std::max(next.error_estimates[field], estimate);

    std::vector<SolutionPiece> pieces = usable_pieces(local, old.samples);
    if (failed.empty())
      return pieces;
    if (halvings == max_halvings) {
      stop_reason_ =
          fmt::format("sample {} cannot reach t = {:.6g}, even with a step of {:.3g}: {}",
                      old.samples[failed[0]], step.end_time, step.size, local.failures[failed[0]]);
      return {};
    }
    SolutionPiece rest = part_of(old, failed);
    for (const int sample : rest.samples)
      ++cuts_[sample];
    rest.interpolant.reset();
    const double half = step.size / 2;
    for (const SolutionPiece &midway :
         advance(rest, {step.end_time - half, half, step.theta}, halvings + 1, next))
      for (SolutionPiece &piece :
           advance(midway, {step.end_time, half, step.theta}, halvings + 1, next))
        pieces.push_back(std::move(piece));
    return pieces;
  }

  static void enter(SweepResult &local, int j, int sample, const TimeStep &step,
                    SweepResult &next) {
    next.residuals[sample] = local.residuals[j];
    next.margins[sample] = local.margins[j];
    next.outputs.col(sample) = local.outputs.col(j);
    if (!local.converged[j]) {
      next.converged[sample] = false;
      next.failures.emplace(sample,
                            fmt::format("from t = {:.6g}, {}", step.end_time, local.failures[j]));
    }
  }

  std::vector<SolutionPiece> usable_pieces(SweepResult &local,
                                           const std::vector<int> &samples) const {
    std::vector<SolutionPiece> pieces;
    for (SolutionPiece &piece : local.pieces) {
      std::vector<int> usable;
      for (int column = 0; column < piece.states.n_columns(); ++column) {
        if (is_usable(local, piece.samples[column]))
          usable.push_back(column);
        piece.samples[column] = samples[piece.samples[column]];
      }
      if (!usable.empty())
        pieces.push_back(usable.size() == piece.samples.size() ? std::move(piece)
                                                               : part_of(piece, usable));
    }
    return pieces;
  }

  const ParametricProblem &problem_;
  const SampleSet &samples_;
  SweepSettings settings_;
  FactorizedJacobian jacobian_;
  Vector divisors_;
  std::vector<int> cuts_;
  int n_first_pieces_;
  double last_size_ = 0;
  bool is_last_ = false;

  std::string stop_reason_;
};

// Says so once when the rank has outgrown the first step's by far, and again at each doubling.
class RankWatch {
public:
  void observe(const Evolution &evolution) {
    const int rank = evolution.result.rank();
    if (alarm_ == 0)
      alarm_ = std::max(3 * rank, 40);
    if (rank < alarm_)
      return;
    log_line(fmt::format(
        "At t = {:.6g} the rank has grown to {}: the samples drift apart. Each is still "
        "checked, but steps take longer",
        evolution.time, rank));
    alarm_ = 2 * rank;
  }

private:
  int alarm_ = 0;
};

} // namespace

int TimeSettings::n_steps() const {
  return static_cast<int>(end > 0 ? std::max(std::ceil(end / step - 0.25), 1.) : 0);
}

TimeStep TimeSettings::at(int number) const {
  if (is_whole(end / step))
    return {end * number / n_steps(), end / n_steps(), theta};
  if (number < n_steps())
    return {number * step, step, theta};
  return {end, end - (number - 1) * step, theta};
}

std::vector<int> Evolution::cut_samples() const {
  std::vector<int> samples;
  for (int sample = 0; sample < static_cast<int>(cuts.size()); ++sample)
    if (cuts[sample] > 0)
      samples.push_back(sample);
  return samples;
}

void Evolution::update_extremes() {
  max_residual = Eigen::Vector2d(max_residual, result.residuals.maxCoeff<Eigen::PropagateNaN>())
                     .maxCoeff<Eigen::PropagateNaN>();
  max_rank = std::max(max_rank, result.rank());
  for (int sample = 0; sample < result.n_samples(); ++sample)
    if (result.converged[sample])
      least_margin = std::min(least_margin, result.margins[sample]);
}

Evolution solve_in_time(const ParametricProblem &problem, const SampleSet &samples,
                        const SweepSettings &settings, const TimeSettings &time, StepHooks hooks) {
  require_valid(problem, samples, settings);
  if (!(time.end > 0 && time.step > 0 && time.end / time.step < 1e9 && time.theta > 0 &&
        time.theta <= 1))
    throw InputError(
        "a sweep in time needs a positive end and step, and a theta above 0 and up to 1");

  Evolution evolution = std::move(hooks.earlier);
  TimeStepper stepper(problem, samples, settings, evolution);
  if (evolution.n_steps == 0)
    evolution.result = stepper.start();
  ProgressBar progress("Steps", time.n_steps());
  progress.advance(evolution.n_steps);
  RankWatch rank_watch;
  while (evolution.n_steps < time.n_steps()) {
    const TimeStep step = time.at(evolution.n_steps + 1);
    try {
      evolution.stop_reason =
          stepper.take(step, evolution.n_steps + 1 == time.n_steps(), evolution);
    } catch (const Interrupted &) {
      if (hooks.on_interrupt)
        hooks.on_interrupt(evolution);
      throw;
    }
    if (!evolution.stop_reason.empty()) {
      evolution.result.converged.assign(samples.cols(), false);
      break;
    }
    ++evolution.n_steps;
    evolution.time = step.end_time;
    evolution.update_extremes();
    rank_watch.observe(evolution);
    if (hooks.on_step)
      hooks.on_step(evolution);
    progress.advance();
  }
  return evolution;
}

} // namespace lrfsi
