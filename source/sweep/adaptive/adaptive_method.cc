#include "sweep/adaptive/collocation.h"
#include "sweep/adaptive/direct_solves.h"
#include "sweep/adaptive/neighbourhood.h"
#include "sweep/adaptive/sample_solves.h"
#include "sweep/clusters.h"
#include "sweep/solvers/chord.h"

#include <lrfsi/base/errors.h>

#include <algorithm>
#include <set>
#include <utility>

// The adaptive method. The solution depends smoothly on the parameters mu, so on a small enough box
//
//   x(mu) = U v(mu) + x_D(mu)
//
// holds to the tolerance, with a basis U of few columns, a vector v of polynomials, and the
// Dirichlet values x_D. Finding U and v takes solves at some nodes in the box, however many samples
// there are. A sample then costs only an evaluation of v and the check of its residual.
//
// At first all samples form one cluster. For each cluster, try_to_solve does the following:
// 1. Solve at the centre of its box, and factorize the Jacobian there (newton.h).
// 2. Build U and v on a sparse grid, by chord steps with that factorization (collocation.h). Test
//    them at some validation samples.
// 3. If the chord steps fail at a node, the box is too wide. Start again on each of its halves.
// 4. Truncate U, evaluate v at all samples, and check each (cluster_factors.h). Solve for those
//    that miss the tolerance, in blocks (sample_solves.h).
// 5. Estimate the errors of the fields at the samples that are likely to be worst. If they are
//    small, store the factors. If not, solve the cluster again and watch the fields (accuracy.h).
//
// Clusters with too few samples for a polynomial, and samples that fail, get direct solves, one
// sample at a time (direct_solves.h). If a polynomial proves hopeless in a stationary sweep, the
// remaining samples are solved for, from each other (neighbourhood.h).

namespace lrfsi {
namespace {

// With more nodes than this it is cheaper to solve for the samples themselves. A small cluster may
// have more nodes than samples, since a node costs a small part of a Newton solve, and only a
// polynomial that meets the tolerance can be evaluated between the samples.
int node_budget(const Cluster &cluster) {
  return std::max(cluster.size() / 2, std::min(3 * cluster.size(), 300));
}

// Up to `count` samples from all over the cluster. Steps of the golden ratio never match the period
// of a grid, so the choice does not fall on one line of it.
std::vector<int> spread_samples(const Cluster &cluster, int count) {
  std::set<int> chosen;
  for (int i = 0; i < count; ++i)
    chosen.insert(
        cluster.samples[static_cast<int>(std::fmod(i * 0.6180339887498949, 1) * cluster.size())]);
  return {chosen.begin(), chosen.end()};
}

// Cut the box at its centre in `parameter`. If all samples of a half have the same value of some
// parameter, its box shrinks to that value, which spares the polynomial a variable.
std::vector<Cluster> halves(const Cluster &cluster, int parameter, const SampleSet &all) {
  std::vector<Cluster> parts = cluster.parts(parameter, cluster.box.centre()[parameter], all);
  for (Cluster &part : parts) {
    const ParameterBox tight = ParameterBox::around(all(Eigen::all, part.samples));
    for (int p = 0; p < tight.n_parameters(); ++p)
      if (!tight.varies(p))
        part.box.least[p] = part.box.greatest[p] = tight.least[p];
  }
  return parts;
}

// By the ratio of its ends if it is positive, and else by its part of the whole range.
int widest_parameter(const ParameterBox &box, const ParameterBox &range) {
  Vector widths = (range.to_unit(box.greatest) - range.to_unit(box.least)) / 2;
  for (int p = 0; p < box.n_parameters(); ++p)
    if (range.least[p] > 0)
      widths[p] = std::log(box.greatest[p] / box.least[p]);
  int widest = 0;
  widths.maxCoeff(&widest);
  return widest;
}

bool has_width(const ParameterBox &box) {
  return box.least != box.greatest;
}

class AdaptiveSweep {
public:
  explicit AdaptiveSweep(SweepContext &context)
      : context_(context),
        equations_(context.equations),
        previous_(context.equations.previous_step()),
        direct_solves_(context) {}

  void run() {
    // A sample without any load is at rest, and a polynomial would only add noise to it, so it is
    // kept out of the clusters. The exception is a range that has no load at all yet. Its
    // polynomial is exactly zero, and later steps in time need that polynomial.
    std::vector<Cluster> open{{context_.range, {}}};
    std::vector<int> unloaded;
    const Vector &raw_reference_norms = context_.all_samples.raw_reference_norms;
    const bool has_load = !raw_reference_norms.isZero(0) || has_loaded_centre();
    for (const int sample : context_.open_samples())
      (raw_reference_norms[sample] == 0 && has_load ? unloaded : open[0].samples).push_back(sample);

    while (!open.empty()) {
      Cluster cluster = std::move(open.back());
      open.pop_back();
      // The nodes of a polynomial should not lie where the unsolvable samples do.
      if (context_.has_unsolvable_samples && cluster.size() > 0)
        cluster.box = ParameterBox::around(context_.samples(Eigen::all, cluster.samples));
      if (const std::optional<int> parameter = try_to_solve(cluster))
        for (Cluster &half : halves(cluster, *parameter, context_.samples))
          open.push_back(std::move(half));
      else
        context_.advance(cluster.size() - std::exchange(n_shown_, 0));
    }
    context_.store_at_rest(unloaded);
    context_.advance(static_cast<int>(unloaded.size()));
    direct_solves_.finish();
  }

private:
  double tolerance() const { return context_.settings.tolerance; }

  // Whether there is a load at the centre of the range. In a sweep in groups the range can reach
  // beyond the samples of this group, so its centre can have a load although none of them has.
  bool has_loaded_centre() const {
    return (previous_ == nullptr || previous_->old.interpolant) &&
           equations_.prepare_between(context_.range.centre()).raw_reference_norms[0] > 0;
  }

  // Solve and store a cluster. If its box is too wide, return the parameter in which to halve it.
  std::optional<int> try_to_solve(Cluster &cluster) {
    if (cluster.size() < fewest_samples_to_compress) {
      for (const int sample : cluster.samples) {
        direct_solves_.solve(sample);
        show_done(1);
      }
      return std::nullopt;
    }
    if (previous_ != nullptr && !previous_->old.interpolant)
      return solve_from_old_states(cluster);
    if (goes_without_polynomials(cluster) && cluster.size() > samples_in_neighbourhood)
      return widest_parameter(cluster.box, context_.range);
    // Step 1: solve g(x, centre) = 0, and factorize the Jacobian there.
    SingleSolution centre = solve_centre(cluster.box.centre());
    if (!centre.is_solution())
      return split_or_set_aside(cluster, centre.failure);
    const Accuracy reachable = reachable_accuracy(cluster, centre);
    direct_solves_.remember({cluster.box.centre(), centre.state});

    // Steps 2 and 3: x(mu) = U v(mu) + x_D(mu). The polynomial aims at `reachable`, which is the
    // tolerance unless rounding errors have loosened it. The samples must meet `acceptable`. That
    // keeps the tolerance if the centre has met it, since each sample can be solved on its own.
    const Accuracy acceptable =
        centre.residual > tolerance() ? reachable : Accuracy{tolerance(), reachable.field_error};
    if (goes_without_polynomials(cluster))
      return solve_from_each_other(cluster, centre.state, acceptable);
    ClusterFactors factors(context_, cluster.samples, centre.state, reachable);
    Collocation collocation(equations_, context_.jacobian, factors.basis(), cluster.box,
                            centre.state, reachable);
    const Collocation::Outcome outcome = resolve(collocation, factors, cluster, reachable);
    if (outcome == Collocation::Outcome::too_wide)
      return context_.jacobian.separate_sensitive_stage() ? try_to_solve(cluster)
                                                          : collocation.hardest_parameter();
    if (outcome == Collocation::Outcome::hopeless) {
      has_given_up_polynomials_ = true;
      return try_to_solve(cluster);
    }
    // Steps 4 and 5. An unresolved polynomial only provides the starts for solving all samples.
    collocation.compress();
    if (outcome == Collocation::Outcome::resolved) {
      evaluate_and_repair(cluster, factors, collocation.interpolant(), acceptable);
      return finish(cluster, factors, collocation.interpolant(), acceptable);
    }
    ClusterFactors block_factors(context_, cluster.samples, centre.state, acceptable);
    solve_in_blocks(cluster, block_factors, acceptable, [&](const std::vector<int> &some) {
      return predict(collocation, factors, some);
    });
    return finish(cluster, block_factors, std::nullopt, acceptable);
  }

  bool goes_without_polynomials(const Cluster &cluster) const {
    return has_given_up_polynomials_ && has_width(cluster.box);
  }

  std::optional<int> solve_from_each_other(Cluster &cluster, const Vector &centre,
                                           const Accuracy &acceptable) {
    ClusterFactors factors(context_, cluster.samples, centre, acceptable);
    if (!solve_neighbourhood(context_, direct_solves_, cluster, centre, acceptable, factors,
                             [&](int count) { show_done(count); }))
      return widest_parameter(cluster.box, context_.range);
    return finish(cluster, factors, std::nullopt, acceptable);
  }

  // In time, for a cluster that has lost its polynomial: solve each sample from its old state.
  std::optional<int> solve_from_old_states(Cluster &cluster) {
    Accuracy accuracy = context_.wanted_accuracy();
    accuracy.is_near_rounding = accuracy.watches_fields();
    ClusterFactors factors(context_, cluster.samples, context_.cold_start(cluster.samples.front()),
                           accuracy);
    solve_in_blocks(cluster, factors, accuracy, [&](const std::vector<int> &some) {
      return equations_.old_states(context_.all_samples.subset(some));
    });
    return finish(cluster, factors, std::nullopt, accuracy);
  }

  // The accuracy that rounding errors allow, judged at the centre. If they keep its residual above
  // the tolerance, aim at four times that residual, and let the errors of the fields decide. If
  // fields are watched, this also improves `centre`.
  Accuracy reachable_accuracy(const Cluster &cluster, SingleSolution &centre) {
    const double residual =
        centre.is_limited_by_rounding ? std::max(tolerance(), 4 * centre.residual) : tolerance();
    const bool is_near_rounding = residual > tolerance();
    context_.watches_fields = context_.watches_fields || is_near_rounding;
    if (!context_.watches_fields)
      return {residual, HUGE_VAL, false, centre.is_limited_by_rounding ? centre.residual : 0};
    const Batch batch = equations_.prepare_between(cluster.box.centre());
    refine_fields(context_, batch, centre);
    Accuracy accuracy{residual, context_.wanted_accuracy().field_error, is_near_rounding};
    Matrix state = centre.state;
    chord_iteration(equations_, context_.jacobian, batch, {accuracy, 0.01}, state);
    centre.state = state;
    accuracy.field_error =
        std::max(accuracy.field_error, 4 * context_.field_errors(batch, state).maxCoeff());
    return accuracy;
  }

  void show_done(int count) {
    context_.advance(count);
    n_shown_ += count;
  }

  // In time, the factorization of an earlier step is often as good as a new one. It is if a few
  // chord steps with it gain a digit each. They improve `rough` too.
  bool still_serves(const Batch &centre, SingleSolution &rough) const {
    constexpr int n_steps = 4;
    if (previous_ == nullptr || !context_.jacobian.is_ready())
      return false;
    ChordControl control{{std::max(rough.residual * std::pow(0.1, n_steps), tolerance() / 100)}};
    control.most_steps = n_steps;
    Matrix state = rough.state;
    const ChordResult result =
        chord_iteration(equations_, context_.jacobian, centre, control, state);
    if (result.steps[0] == 0 ||
        !(result.misfits[0] <= rough.residual * std::pow(0.1, result.steps[0])))
      return false;
    rough.state = state;
    return true;
  }

  // Get near the solution with whatever factorization there is. Then factorize anew and finish, so
  // that the factorization which serves the whole cluster belongs to its centre.
  SingleSolution solve_centre(const Vector &middle) {
    constexpr double near = 1e-2;
    const Batch batch = equations_.prepare_between(middle);
    context_.begin_stage("centre");
    SingleSolution rough =
        direct_solves_.solve_point(batch, near,
                                   previous_ != nullptr ? Vector(equations_.old_states(batch))
                                                        : direct_solves_.nearest_state(middle));
    if (!rough.converged())
      return rough;
    if (!still_serves(batch, rough))
      context_.jacobian.discard();
    SingleSolution centre = direct_solves_.solve_point(batch, tolerance() / 100, rough.state);
    try {
      if (centre.is_solution() && !context_.jacobian.is_ready()) // it needed no step
        context_.jacobian.factorize({equations_, centre.state, batch});
    } catch (const SingularMatrix &error) {
      return {centre.state, centre.residual, error.what()};
    }
    return centre;
  }

  // x_j = U v(mu_j) + x_D(mu_j) for some samples.
  Matrix predict(const Collocation &collocation, ClusterFactors &factors,
                 const std::vector<int> &some) const {
    Matrix states =
        factors.basis().expand(collocation.interpolant()(context_.samples(Eigen::all, some)));
    equations_.impose_dirichlet_values(states,
                                       context_.all_samples.dirichlet_weights(Eigen::all, some));
    return states;
  }

  // Refine the sparse grid, and test the polynomial at the validation samples. The refinement can
  // stop too early, since a block of nodes may be unneeded although blocks of higher levels are
  // needed. If more than one validation sample misses, it goes on with a stricter threshold.
  Collocation::Outcome resolve(Collocation &collocation, ClusterFactors &factors,
                               const Cluster &cluster, const Accuracy &reachable) const {
    constexpr int most_attempts = 3;
    const bool may_give_up = previous_ == nullptr;
    const std::vector<int> validation_samples = spread_samples(cluster, Equations::batch_width());
    const Batch batch = context_.all_samples.subset(validation_samples);
    for (int attempt = 1;; ++attempt) {
      const Collocation::Outcome outcome =
          collocation.refine(node_budget(cluster), may_give_up, context_);
      if (outcome != Collocation::Outcome::resolved)
        return outcome;
      const Vector misfits = misfits_of(equations_, context_.jacobian, batch, reachable,
                                        predict(collocation, factors, validation_samples));
      const Eigen::Index n_missing =
          misfits.size() - (misfits.array() <= reachable.residual).count();
      if (n_missing <= 1 || attempt == most_attempts || collocation.has_reached_noise())
        return 2 * n_missing < misfits.size() ? outcome : Collocation::Outcome::unresolved;
      collocation.tighten();
    }
  }

  // Whether to repair a sample, that is, to solve for it because the polynomial has left it above
  // the tolerance. That is of no use if its residual is acceptable and rounding errors forbid more.
  bool needs_repair(int sample, const Accuracy &acceptable) const {
    const SweepResult &result = context_.result;
    if (result.converged[sample])
      return !acceptable.is_near_rounding && result.residuals[sample] > acceptable.residual;
    const bool is_hopeless =
        acceptable.watches_fields() && acceptable.field_error > 4 * context_.error_bound();
    return !(is_hopeless && result.residuals[sample] <= acceptable.residual &&
             result.margins[sample] > 0);
  }

  void evaluate_and_repair(const Cluster &cluster, ClusterFactors &factors,
                           const Interpolant &interpolant, const Accuracy &acceptable) {
    std::vector<int> missed;
    for (const std::vector<int> &some : in_batches(cluster.samples, 16)) {
      factors.set_coordinates(some, interpolant(context_.samples(Eigen::all, some)));
      const std::size_t n_missed_before = missed.size();
      for (const int sample : factors.check())
        if (needs_repair(sample, acceptable))
          missed.push_back(sample);
      show_done(static_cast<int>(some.size() - (missed.size() - n_missed_before)));
    }
    for (const std::vector<int> &some : in_batches(missed))
      solve_samples(context_, direct_solves_, factors, some, factors.states(some), acceptable);
  }

  void solve_in_blocks(const Cluster &cluster, ClusterFactors &factors, const Accuracy &acceptable,
                       const std::function<Matrix(const std::vector<int> &)> &starts) {
    for (const std::vector<int> &some : in_batches(cluster.samples)) {
      solve_samples(context_, direct_solves_, factors, some, starts(some), acceptable);
      show_done(static_cast<int>(some.size()));
    }
  }

  Matrix field_errors(const ClusterFactors &factors, const std::vector<int> &some) {
    return context_.field_errors(context_.all_samples.subset(some), factors.states(some));
  }

  // Store the factors, if the samples that are likely to be worst have accurate fields. If a small
  // residual has hidden a large error, solve the cluster again. Returns what try_to_solve returns.
  std::optional<int> finish(Cluster &cluster, ClusterFactors &factors,
                            std::optional<Interpolant> interpolant, const Accuracy &acceptable) {
    factors.check();
    const std::vector<int> suspects = likely_worst_samples(context_.result, factors.samples());
    if (!suspects.empty()) {
      const Matrix errors = field_errors(factors, suspects);
      if (!acceptable.watches_fields() && !context_.are_safe(errors))
        return solve_again_watching_fields(cluster, factors);
      if (errors.maxCoeff() <= context_.error_bound()) {
        context_.judge_fields(suspects, errors);
      } else {
        repair_all_fields(factors);
        interpolant.reset(); // it is inaccurate, and only the samples have been repaired
      }
    }
    factors.store(std::move(interpolant));
    return std::nullopt;
  }

  std::optional<int> solve_again_watching_fields(Cluster &cluster, const ClusterFactors &factors) {
    context_.watches_fields = true;
    const int n_before = cluster.size();
    cluster.samples = factors.samples(); // the others are stored or set aside
    for (const int sample : cluster.samples)
      context_.result.converged[sample] = false;
    context_.advance(n_before - cluster.size() - std::exchange(n_shown_, 0));
    return try_to_solve(cluster);
  }

  // Estimate the errors of every sample. One that is above the bound is solved further, and is
  // stored on its own instead of in these factors.
  void repair_all_fields(ClusterFactors &factors) {
    for (const std::vector<int> &some : in_batches(factors.samples())) {
      const Matrix errors = field_errors(factors, some);
      for (int j = 0; j < errors.cols(); ++j) {
        const int sample = some[j];
        if (!context_.result.converged[sample] ||
            errors.col(j).maxCoeff() <= context_.error_bound()) {
          context_.judge_fields({sample}, errors.col(j));
          continue;
        }
        store_with_accurate_fields(context_, sample,
                                   {factors.states({sample}), context_.result.residuals[sample], "",
                                    context_.result.limited_by_rounding.count(sample) > 0});
        factors.remove(sample);
      }
    }
  }

  // The centre has no solution. Try some trial samples: the least loaded, and the nearest to each
  // corner. If one converges, return the widest parameter, in which to halve the box. If none does,
  // set all samples aside rather than fail at each of them.
  std::optional<int> split_or_set_aside(const Cluster &cluster, const std::string &failure) {
    int least_loaded = 0;
    context_.all_samples.raw_reference_norms(cluster.samples).minCoeff(&least_loaded);
    std::vector<int> trial_samples{cluster.samples[least_loaded]};
    const SampleSet corners = some_corners(cluster.box, 64);
    for (int corner = 0; corner < corners.cols(); ++corner)
      trial_samples.push_back(direct_solves_.nearest(cluster.samples, corners.col(corner)));
    int widest = 0;
    const double width =
        (context_.range.to_unit(cluster.box.greatest) - context_.range.to_unit(cluster.box.least))
            .maxCoeff(&widest);
    if (width > 0 && std::any_of(trial_samples.begin(), trial_samples.end(),
                                 [&](int sample) { return direct_solves_.can_solve(sample); }))
      return widest;
    for (const int sample : cluster.samples)
      direct_solves_.set_aside(
          sample, "not attempted, since all that were tried around it fail: " + failure);
    return std::nullopt;
  }

  SweepContext &context_;
  const Equations &equations_;
  const PreviousStep *previous_;

  DirectSolves direct_solves_;
  bool has_given_up_polynomials_ = false;
  int n_shown_ = 0; // samples of the present cluster that the progress bar has counted
};

} // namespace

void sweep_adaptively(SweepContext &context) {
  AdaptiveSweep(context).run();
}

} // namespace lrfsi
