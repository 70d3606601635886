#include "sweep/adaptive/direct_solves.h"

#include "base/assertion.h"
#include "base/warnings.h"
#include "sweep/adaptive/sample_solves.h"

#include <algorithm>

namespace lrfsi {

DirectSolves::DirectSolves(SweepContext &context)
    : context_(context),
      box_(context.range),
      places_(context.samples.rows(), context.n_samples()),
      n_factorizations_before_(context.jacobian.n_factorizations()) {
  for (int sample = 0; sample < context.n_samples(); ++sample)
    places_.col(sample) = box_.to_unit(context.samples.col(sample));
}

int DirectSolves::nearest(const std::vector<int> &samples, const Vector &parameters) const {
  return samples[box_.nearest(context_.samples(Eigen::all, samples), parameters)];
}

Vector DirectSolves::nearest_state(const Vector &parameters) const {
  const auto distance = [&](const Vector &other) {
    return (box_.to_unit(other) - box_.to_unit(parameters)).norm();
  };
  if (const std::vector<int> converged = context_.result.converged_samples(); !converged.empty()) {
    const int sample = nearest(converged, parameters);
    if (!remembered_ || distance(context_.samples.col(sample)) < distance(remembered_->parameters))
      return context_.result.state(sample);
  }
  return remembered_ ? remembered_->state : Vector::Zero(context_.equations.n_owned());
}

// Some failures are always allowed, since a sweep that goes well has very few factorizations.
bool DirectSolves::failures_exceed(double part_of_rest) const {
  constexpr int always_allowed = 200;
  const int rest =
      context_.jacobian.n_factorizations() - n_factorizations_before_ - n_wasted_factorizations_;
  return n_wasted_factorizations_ > part_of_rest * std::max(rest, always_allowed);
}

SingleSolution DirectSolves::solve_point(const Batch &point, double tolerance,
                                         const Vector &start) {
  const int n_before = context_.jacobian.n_factorizations();
  const bool starts_only_nearby =
      is_stationary() && failures_exceed(0.1) && (remembered_ || context_.result.n_converged() > 0);
  SingleSolution solution = (starts_only_nearby ? solve_from_nearby : solve_with_reuse)(
      context_.equations, context_.jacobian, point, tolerance, start);
  if (!solution.is_solution())
    n_wasted_factorizations_ += context_.jacobian.n_factorizations() - n_before;
  return solution;
}

SingleSolution DirectSolves::attempt(int sample) {
  LRFSI_ASSERT(0 <= sample && sample < context_.n_samples());
  if (const auto failed = failed_attempts_.find(sample); failed != failed_attempts_.end())
    return {{}, NAN, failed->second};
  context_.begin_stage("sample " + std::to_string(sample));
  const Vector start = context_.equations.previous_step() != nullptr
                           ? context_.cold_start(sample)
                           : nearest_state(context_.samples.col(sample));
  SingleSolution solution =
      solve_point(context_.all_samples.subset({sample}), context_.settings.tolerance, start);
  if (!solution.is_solution())
    failed_attempts_[sample] = solution.failure;
  return solution;
}

bool DirectSolves::can_solve(int sample) {
  const SingleSolution solution = attempt(sample);
  if (solution.is_solution())
    remember({context_.samples.col(sample), solution.state});
  return solution.is_solution();
}

void DirectSolves::solve(int sample) {
  if (const SingleSolution solution = attempt(sample); solution.is_solution())
    store_with_accurate_fields(context_, sample, solution);
  else
    set_aside(sample, solution.failure);
}

void DirectSolves::set_aside(int sample, const std::string &reason) {
  const auto failed = failed_attempts_.find(sample);
  set_aside_[sample] = failed == failed_attempts_.end() ? reason : failed->second;
}

// Continuation along the straight line from a converged sample to another sample, in the unit
// coordinates of the range. The stride is halved after each failure.
std::optional<SingleSolution> DirectSolves::walk(int from, int to) {
  const double least_stride = failures_exceed(0.7) ? 1 : 1. / 16;
  const Equations &equations = context_.equations;
  context_.begin_stage("sample " + std::to_string(to));
  Vector state = context_.result.state(from);
  double covered = 0;
  for (double stride = 1; stride >= least_stride;) {
    const double next = std::min(covered + stride, 1.);
    const Batch batch = next == 1 ? context_.all_samples.subset({to})
                                  : equations.prepare_between(box_.from_unit(
                                        (1 - next) * places_.col(from) + next * places_.col(to)));
    const SingleSolution solution =
        solve_from_nearby(equations, context_.jacobian, batch, context_.settings.tolerance, state);
    if (solution.is_solution() && next == 1)
      return solution;
    if (solution.is_solution()) {
      state = solution.state;
      covered = next;
    } else {
      stride = (next - covered) / 2;
      set_aside_[to] = solution.failure;
    }
  }
  return std::nullopt;
}

// Walk to the samples that were set aside, first those that are near to a converged one and far
// from a failure. A sample is skipped while a failed walk has ended nearer to it than any converged
// sample is. So the attempts stay at the edge of the solvable range, and the samples beyond it cost
// nothing.
void DirectSolves::grow_converged_part() {
  struct Candidate {
    int neighbour = -1;
    double to_neighbour = HUGE_VAL;
    double to_failure = HUGE_VAL;
    double tried_from = HUGE_VAL;
  };
  std::map<int, Candidate> candidates;
  for (const auto &entry : set_aside_)
    candidates[entry.first] = {};
  const auto announce = [&](int sample, bool has_converged) {
    for (auto &[other, candidate] : candidates) {
      const double distance = (places_.col(other) - places_.col(sample)).norm();
      if (has_converged && distance < candidate.to_neighbour) {
        candidate.neighbour = sample;
        candidate.to_neighbour = distance;
      } else if (!has_converged && other != sample) {
        candidate.to_failure = std::min(candidate.to_failure, distance);
      }
    }
  };
  for (const int sample : context_.result.converged_samples())
    announce(sample, true);

  const auto priority = [](const std::pair<const int, Candidate> &entry) {
    const Candidate &c = entry.second;
    const bool is_open = c.to_neighbour < c.tried_from && c.to_neighbour <= 1.001 * c.to_failure;
    return is_open ? c.to_neighbour / std::min(c.to_failure, 1e3) : HUGE_VAL;
  };
  while (!candidates.empty()) {
    const auto best =
        std::min_element(candidates.begin(), candidates.end(),
                         [&](const auto &a, const auto &b) { return priority(a) < priority(b); });
    if (priority(*best) == HUGE_VAL)
      return;
    if (failures_exceed(1))
      return warn("search",
                  "the search for solutions was cut short, since its failures had cost as much as "
                  "the rest of the sweep. A sample that missed may have one: run it on its own");
    const int sample = best->first;
    best->second.tried_from = best->second.to_neighbour;
    const int n_before = context_.jacobian.n_factorizations();
    if (const std::optional<SingleSolution> solution = walk(best->second.neighbour, sample)) {
      store_with_accurate_fields(context_, sample, *solution);
      set_aside_.erase(sample);
      candidates.erase(best);
    } else {
      n_wasted_factorizations_ += context_.jacobian.n_factorizations() - n_before;
    }
    announce(sample, set_aside_.count(sample) == 0);
  }
}

void DirectSolves::finish() {
  // In time, the caller halves the step instead.
  if (context_.equations.previous_step() == nullptr && !set_aside_.empty())
    grow_converged_part();
  std::vector<int> left;
  for (const auto &[sample, reason] : set_aside_) {
    left.push_back(sample);
    context_.result.failures[sample] = reason;
  }
  context_.store_at_rest(left);
}

} // namespace lrfsi
