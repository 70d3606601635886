#include "sweep/collocation.h"
#include "sweep/sample_solves.h"

#include <algorithm>
#include <set>
#include <utility>

namespace lrfsi {
namespace {

// The samples in a box.
struct Region {
  ParameterBox box;
  std::vector<int> samples;
};

// Past this many nodes it is cheaper to solve for the samples themselves. A small region may have
// more nodes than samples, since a node costs a small part of a Newton solve, and only a resolved
// polynomial can be trusted between the samples.
int node_budget(int n_samples) {
  return std::max(n_samples / 2, std::min(4 * n_samples, 300));
}

class AdaptiveSweep {
public:
  explicit AdaptiveSweep(SweepContext &context)
      : context_(context), whole_box_(ParameterBox::around(context.samples)) {}

  void run() {
    std::vector<Region> open{{whole_box_, index_range(0, context_.n_samples())}};
    while (!open.empty()) {
      const Region region = std::move(open.back());
      open.pop_back();
      if (const std::optional<int> parameter = try_to_solve(region))
        for (Region &half : halves_of(region, *parameter))
          open.push_back(std::move(half));
      else
        context_.progress.advance(static_cast<int>(region.samples.size()) -
                                  std::exchange(n_shown_, 0));
    }
  }

private:
  double tolerance() const { return context_.settings.tolerance; }

  // Returns the parameter to split by, if the region is too wide.
  std::optional<int> try_to_solve(const Region &region) {
    if (static_cast<int>(region.samples.size()) < fewest_samples_to_compress) {
      solve_one_by_one(region);
      return std::nullopt;
    }
    const Vector middle = region.box.from_unit(Vector::Zero(region.box.n_parameters()));
    const SingleSolution centre = solve_centre(middle);
    // Where rounding errors forbid the tolerance, get as near as they allow.
    const double reachable =
        centre.is_limited_by_rounding ? std::max(tolerance(), 4 * centre.residual) : tolerance();
    if (!centre.converged() && !centre.is_limited_by_rounding)
      return split_or_give_up(region, centre.failure);
    last_solved_ = {middle, centre.state};

    PieceBuilder piece(context_, region.samples, centre.state);
    Collocation collocation(context_.equations, context_.jacobian, piece.basis(), region.box,
                            centre.state, reachable);
    if (!resolve(collocation, piece, region, reachable))
      return collocation.hardest_parameter();
    collocation.compress();

    std::vector<int> missed;
    for (const std::vector<int> &some : in_batches(region.samples, 16)) {
      piece.set_coordinates(some, collocation.interpolant()(context_.samples(Eigen::all, some)));
      int n_done = static_cast<int>(some.size());
      for (const int sample : piece.check())
        if (reachable > tolerance() && context_.result.residuals[sample] <= reachable) {
          context_.result.failures[sample] = centre.failure;
        } else {
          missed.push_back(sample);
          --n_done;
        }
      context_.progress.advance(n_done);
      n_shown_ += n_done;
    }
    repair_samples(context_, piece, missed, reachable);
    piece.check();
    const std::vector<int> suspects = likely_worst_samples(context_.result, region.samples);
    estimate_errors(context_, suspects, piece.states(suspects));
    piece.store(collocation.interpolant());
    return std::nullopt;
  }

  // Get near with any factorization, and finish with a new one, which then serves the whole region.
  SingleSolution solve_centre(const Vector &middle) {
    constexpr double near = 1e-2;
    const Batch batch = context_.equations.prepare(middle);
    const SingleSolution rough = solve_with_reuse(context_.equations, context_.jacobian, batch,
                                                  near, nearest_known_state(middle));
    if (!rough.converged())
      return rough;
    context_.jacobian.discard();
    return solve_with_reuse(context_.equations, context_.jacobian, batch, tolerance() / 100,
                            rough.state);
  }

  // A block can seem not to matter and still hide ones that do, so some samples get a say too.
  bool resolve(Collocation &collocation, PieceBuilder &piece, const Region &region,
               double reachable) {
    constexpr int most_attempts = 3;
    const std::vector<int> witnesses = spread_samples(region);
    for (int attempt = 1;; ++attempt) {
      const Collocation::Outcome outcome =
          collocation.refine(node_budget(static_cast<int>(region.samples.size())));
      if (outcome != Collocation::Outcome::resolved || attempt == most_attempts)
        return outcome != Collocation::Outcome::too_wide;
      const Batch batch = context_.all_samples.subset(witnesses);
      Matrix states =
          piece.basis().expand(collocation.interpolant()(context_.samples(Eigen::all, witnesses)));
      context_.equations.impose_dirichlet_values(states, batch.dirichlet_weights);
      const Vector residuals = context_.equations.relative_norms(
          context_.equations.evaluate(states, batch.coefficients).residuals, batch);
      if ((residuals.array() <= reachable).count() >= residuals.size() - 1)
        return true;
      collocation.tighten();
    }
  }

  // A batch of samples, by steps of the golden ratio, which fall in with no grid's period.
  static std::vector<int> spread_samples(const Region &region) {
    std::set<int> chosen;
    for (int i = 0; i < Equations::batch_width(); ++i)
      chosen.insert(region.samples[static_cast<std::size_t>(
          std::fmod(i * 0.6180339887498949, 1) * static_cast<double>(region.samples.size()))]);
    return {chosen.begin(), chosen.end()};
  }

  int nearest_sample(const std::vector<int> &samples, const Vector &parameters) const {
    const Vector target = whole_box_.to_unit(parameters);
    const auto distance = [&](int sample) {
      return (whole_box_.to_unit(context_.samples.col(sample)) - target).norm();
    };
    std::vector<double> distances(samples.size());
    std::transform(samples.begin(), samples.end(), distances.begin(), distance);
    return samples[std::min_element(distances.begin(), distances.end()) - distances.begin()];
  }

  // Of the converged samples and the last centre; zero if there is none.
  Vector nearest_known_state(const Vector &parameters) const {
    std::vector<int> converged;
    for (int sample = 0; sample < context_.n_samples(); ++sample)
      if (context_.result.converged[sample])
        converged.push_back(sample);
    const auto distance = [&](const Vector &other) {
      return (whole_box_.to_unit(other) - whole_box_.to_unit(parameters)).norm();
    };

    if (!converged.empty()) {
      const int sample = nearest_sample(converged, parameters);
      if (!last_solved_ ||
          distance(context_.samples.col(sample)) < distance(last_solved_->parameters))
        return context_.result.state(sample);
    }
    return last_solved_ ? last_solved_->state : Vector::Zero(context_.equations.n_owned());
  }

  SingleSolution solve_sample(int sample) {
    if (const auto failed = failed_samples_.find(sample); failed != failed_samples_.end())
      return {context_.equations.rest_states(context_.all_samples.dirichlet_weights.col(sample)), 1,
              failed->second};
    SingleSolution solution = solve_with_reuse(context_.equations, context_.jacobian,
                                               context_.all_samples.subset({sample}), tolerance(),
                                               nearest_known_state(context_.samples.col(sample)));
    if (!solution.converged())
      failed_samples_[sample] = solution.failure;
    return solution;
  }

  void solve_one_by_one(const Region &region) {
    for (const int sample : region.samples) {
      const SingleSolution solution = solve_sample(sample);
      if (!solution.converged())
        context_.result.failures[sample] = solution.failure;
      context_.check_and_store({{sample}, {solution.state, Matrix::Ones(1, 1)}, {}});
      if (solution.converged())
        estimate_errors(context_, {sample}, solution.state);
    }
  }

  // The centre has no solution. If no corner has one either, the rest is not worth an attempt each.
  std::optional<int> split_or_give_up(const Region &region, const std::string &failure) {
    std::vector<std::vector<double>> ends;
    for (int p = 0; p < region.box.n_parameters(); ++p)
      ends.push_back(region.box.varies(p)
                         ? std::vector<double>{region.box.least[p], region.box.greatest[p]}
                         : std::vector<double>{region.box.least[p]});
    const SampleSet corners = grid_samples(ends);
    for (const Vector corner : corners.colwise()) {
      const int sample = nearest_sample(region.samples, corner);
      if (const SingleSolution solution = solve_sample(sample); solution.converged()) {
        last_solved_ = {context_.samples.col(sample), solution.state};
        int widest = 0;
        (whole_box_.to_unit(region.box.greatest) - whole_box_.to_unit(region.box.least))
            .maxCoeff(&widest);
        return widest;
      }
    }
    for (const int sample : region.samples) {
      const auto failed = failed_samples_.find(sample);
      context_.result.failures[sample] = failed != failed_samples_.end()
                                             ? failed->second
                                             : "not attempted, since the centre and all corners of "
                                               "the range around it fail; at the centre, " +
                                                   failure;
    }
    const Matrix weights = context_.all_samples.dirichlet_weights(Eigen::all, region.samples);
    context_.check_and_store(
        {region.samples, {context_.equations.dirichlet_modes(), weights.transpose()}, {}});
    return std::nullopt;
  }

  // The halves meet, so that every point of the range stays in a box. A half whose samples all have
  // the same value of a parameter needs no polynomial in it.
  std::vector<Region> halves_of(const Region &region, int parameter) const {
    const double cut = region.box.from_unit(Vector::Zero(region.box.n_parameters()))[parameter];
    std::vector<Region> halves(2, {region.box, {}});
    halves[0].box.least[parameter] = halves[1].box.greatest[parameter] = cut;
    for (const int sample : region.samples)
      halves[context_.samples(parameter, sample) > cut ||
                     context_.samples(parameter, sample) == region.box.greatest[parameter]
                 ? 0
                 : 1]
          .samples.push_back(sample);
    halves.erase(std::remove_if(halves.begin(), halves.end(),
                                [](const Region &half) { return half.samples.empty(); }),
                 halves.end());
    for (Region &half : halves) {
      const ParameterBox tight = ParameterBox::around(context_.samples(Eigen::all, half.samples));
      for (int p = 0; p < tight.n_parameters(); ++p)
        if (!tight.varies(p))
          half.box.least[p] = half.box.greatest[p] = tight.least[p];
    }
    return halves;
  }

  SweepContext &context_;
  ParameterBox whole_box_;
  std::optional<KnownSolution> last_solved_; // the last centre or corner, which no piece holds
  std::map<int, std::string> failed_samples_;
  int n_shown_ = 0; // samples of the present region that the progress bar has counted
};

} // namespace

void sweep_adaptively(SweepContext &context) {
  AdaptiveSweep(context).run();
}

} // namespace lrfsi
