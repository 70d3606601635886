#include "sweep/time/time_stepper.h"

#include "base/assertion.h"
#include "sweep/groups/assignments.h"
#include "sweep/sweep_context.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace lrfsi {
namespace {

constexpr int max_halvings = 4;

// The factors for some of the samples, given by their columns.
SolutionPiece part_of(const SolutionPiece &piece, const std::vector<int> &columns) {
  SolutionPiece part{
      {}, {piece.states.left, piece.states.right(columns, Eigen::all)}, piece.interpolant};
  for (const int column : columns)
    part.samples.push_back(piece.samples[column]);
  return part;
}

// Copy the check of sample j of one cluster's sweep into the result of the whole step.
void enter(SweepResult &local, int j, int sample, const TimeStep &step, SweepResult &next) {
  const bool has_always_converged = next.converged[sample] && local.converged[j];
  next.copy_check(local, j, sample);
  next.converged[sample] = has_always_converged;
  if (!local.converged[j])
    next.failures.emplace(sample,
                          fmt::format("from t = {:.6g}, {}", step.end_time, local.failures[j]));
}

} // namespace

TimeStepper::TimeStepper(const ParametricProblem &problem, const SampleSet &samples,
                         const SweepSettings &settings, const Evolution &earlier)
    : problem_(problem),
      samples_(samples),
      settings_(settings),
      unsolvable_(problem.unsolvable_samples(samples)),
      groups_(problem, settings.groups),
      jacobian_(groups_.problem()),
      raw_reference_norms_(earlier.n_steps > 0 ? earlier.divisors : Vector::Zero(samples.cols())),
      cuts_(Vector::Zero(samples.cols())) {
  std::copy_n(earlier.cuts.begin(), std::min<std::size_t>(earlier.cuts.size(), cuts_.size()),
              cuts_.begin());
}

void TimeStepper::add_unsolvable(SweepResult &result) const {
  if (!unsolvable_.empty())
    result.pieces.push_back(enter_unsolvable(problem_, samples_, unsolvable_, result));
}

SweepResult TimeStepper::start_at_rest() const {
  const int n_samples = static_cast<int>(samples_.cols());
  const Matrix modes = problem_.dirichlet_data(0).modes;
  SweepResult result = SweepResult::unsolved(problem_, n_samples);
  const int n_clusters = goes_by_clusters(settings_.method) ? settings_.clusters : groups_.count();
  std::vector<int> solvable;
  for (int sample = 0; sample < n_samples; ++sample)
    if (unsolvable_.count(sample) == 0)
      solvable.push_back(sample);
  for (Assignment &assignment : assign_samples(samples_, solvable, settings_, n_clusters)) {
    auto &[box, members] = assignment.cluster;
    if (!unsolvable_.empty())
      box = ParameterBox::around(samples_(Eigen::all, members));
    result.pieces.push_back(
        {members,
         {modes, dirichlet_weights_of(problem_, samples_(Eigen::all, members), 0).transpose()},
         Interpolant{box, Eigen::MatrixXi::Zero(samples_.rows(), 1), Matrix(0, 1)}});
  }
  result.converged.assign(n_samples, true);
  add_unsolvable(result);
  return result;
}

void TimeStepper::start_stationary(Evolution &evolution) const {
  const std::unique_ptr<ParametricProblem> stationary = problem_.stationary();
  SweepResult &result = evolution.result;
  result = solve_sweep(stationary ? *stationary : problem_, samples_, settings_);
  evolution.update_extremes();
  for (auto &[sample, reason] : result.failures) {
    if (unsolvable_.count(sample) > 0)
      continue;
    if (evolution.stop_reason.empty() && !is_usable(result, sample))
      evolution.stop_reason =
          fmt::format("sample {} has no stationary state to start from: {}", sample, reason);
    reason.insert(0, "at the stationary start, ");
  }
}

void TimeStepper::renew_dirichlet_modes(Evolution &evolution) const {
  const Matrix modes = problem_.dirichlet_data(evolution.time).modes;
  for (SolutionPiece &piece : evolution.result.pieces) {
    if (!piece.interpolant)
      continue;
    const Eigen::Index rank = piece.interpolant->surpluses.rows();
    piece.states = {piece.states.left.leftCols(rank), piece.states.right.leftCols(rank)};
    piece.states.add(1, {modes, dirichlet_weights_of(problem_, samples_(Eigen::all, piece.samples),
                                                     evolution.time)
                                    .transpose()});
  }
}

std::string TimeStepper::take(const TimeStep &step, bool is_last, Evolution &evolution) {
  start_time_ = evolution.time;
  is_last_ = is_last;
  SweepResult &old = evolution.result;
  SweepResult next = SweepResult::unsolved(problem_, static_cast<int>(samples_.cols()));
  next.converged = old.converged;
  next.failures = old.failures;
  next.limited_by_rounding = old.limited_by_rounding;
  next.error_estimates = old.error_estimates;
  next.factorizations = old.factorizations - jacobian_.n_factorizations();

  const auto advance_all = [&](const std::vector<SolutionPiece> &pieces) {
    for (const SolutionPiece &piece : pieces)
      if (unsolvable_.count(piece.samples.front()) == 0)
        for (SolutionPiece &advanced : advance(piece, step, 0, next))
          next.pieces.push_back(std::move(advanced));
  };
  if (groups_.count() == 1)
    advance_all(old.pieces);
  else
    groups_.run([&, own = groups_.deal_out(old.pieces)] { advance_all(own); });
  next.factorizations += jacobian_.n_factorizations();
  groups_.collect(next, old.factorizations);
  add_unsolvable(next);
  old.factorizations = next.factorizations;
  if (std::string reason = groups_.first_text(stop_reason_); !reason.empty())
    return reason;

  const auto has_interpolant = [](const SolutionPiece &piece) {
    return piece.interpolant.has_value();
  };
  evolution.previous_pieces.clear();
  if (std::any_of(next.pieces.begin(), next.pieces.end(), has_interpolant))
    std::copy_if(std::move_iterator(old.pieces.begin()), std::move_iterator(old.pieces.end()),
                 std::back_inserter(evolution.previous_pieces), has_interpolant);
  evolution.result = std::move(next);

  // Both only grow, so the maximum over the ranks is the value from the sample's own group.
  problem_.rows().communicator().max_entries(raw_reference_norms_);
  problem_.rows().communicator().max_entries(cuts_);
  evolution.divisors = raw_reference_norms_;
  evolution.cuts.assign(cuts_.begin(), cuts_.end());
  return {};
}

SweepResult TimeStepper::sweep(const SolutionPiece &old, const TimeStep &step, bool is_cut) {
  if (std::abs(step.size - std::exchange(last_size_, step.size)) > 1e-9 * step.size)
    jacobian_.discard();
  const SampleSet samples = samples_(Eigen::all, old.samples);
  const PreviousStep previous{step, old, raw_reference_norms_(old.samples), start_time_};
  SweepContext context(groups_.problem(), samples, settings_, jacobian_, &previous);
  context.cluster_intervals = {{0, context.n_samples()}};
  if (old.interpolant)
    context.range = old.interpolant->box;
  context.is_final = is_last_;
  context.watches_fields = watches_fields_;
  if (peak_norms_.size() > 0)
    context.equations.least_field_norms = peak_norms_ / 10;
  run_method(context);
  if (const Vector &norms = context.least_norms_seen; norms.size() > 0)
    peak_norms_ = peak_norms_.size() == 0 ? norms : norms.cwiseMax(peak_norms_);
  watches_fields_ = context.watches_fields;
  // A halved step (`is_cut`) has a large reference norm, which would loosen the test of all later
  // steps.
  if (!is_cut)
    raw_reference_norms_(old.samples) = context.all_samples.raw_reference_norms;
  return std::move(context.result);
}

// Whether the next step may start from a sample's state. The methods that do not promise the
// tolerance go on from any admissible state with a moderate residual.
bool TimeStepper::is_usable(const SweepResult &result, int sample) const {
  const bool is_exact =
      settings_.method == SweepMethod::adaptive || settings_.method == SweepMethod::per_sample;
  return result.converged[sample] ||
         (!is_exact && result.residuals[sample] < 0.1 && result.margins[sample] > 0);
}

// Advance one cluster by `step`, and enter the checks into `next`. Samples that fail take two half
// steps by recursion.
std::vector<SolutionPiece> TimeStepper::advance(const SolutionPiece &old, const TimeStep &step,
                                                int halvings, SweepResult &next) {
  LRFSI_ASSERT(0 <= halvings && halvings <= max_halvings);
  if (!stop_reason_.empty())
    return {};
  SweepResult local = sweep(old, step, halvings > 0);
  std::vector<int> failed;
  for (int j = 0; j < static_cast<int>(old.samples.size()); ++j)
    if (is_usable(local, j))
      enter(local, j, old.samples[j], step, next);
    else
      failed.push_back(j);
  next.raise_error_estimates(local.error_estimates);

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
  cuts_(rest.samples).array() += 1;
  rest.interpolant.reset();
  const double half = step.size / 2;
  for (const SolutionPiece &midway :
       advance(rest, {step.end_time - half, half, step.theta}, halvings + 1, next))
    for (SolutionPiece &piece :
         advance(midway, {step.end_time, half, step.theta}, halvings + 1, next))
      pieces.push_back(std::move(piece));
  return pieces;
}

// The factors of the usable samples, renumbered from the cluster's sweep to the whole one.
std::vector<SolutionPiece> TimeStepper::usable_pieces(SweepResult &local,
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

} // namespace lrfsi
