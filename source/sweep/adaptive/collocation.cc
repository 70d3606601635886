#include "sweep/adaptive/collocation.h"

#include "base/assertion.h"
#include "linalg/columns.h"
#include "sweep/solvers/chord.h"

#include <lrfsi/base/timer.h>
#include <lrfsi/linalg/decompositions.h>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

// The fractions of the tolerance that each source of error may use. That of the solves at the nodes
// is the smallest, since interpolation amplifies their errors.
constexpr double fraction_for_left_out_nodes = 1. / 4;
constexpr double fraction_for_node_solves = 1. / 20;
constexpr double fraction_for_compression = 1. / 8;

// A step that bends a slender solid also stretches it, so the residual may rise for many steps
// before it falls fast. Waiting for that is far cheaper than halving the box.
constexpr int patience_at_nodes = 25;

// The nodes of a block, a column each: all combinations of the points that its levels add.
Eigen::MatrixXi nodes_of(const std::vector<int> &levels) {
  std::vector<std::vector<double>> points;
  points.reserve(levels.size());
  for (const int level : levels)
    points.push_back(level == 0 ? std::vector<double>{0}
                                : std::vector<double>{2. * level - 1, 2. * level});
  return grid_samples(points).cast<int>();
}

SampleSet places_of(const Interpolant &interpolant, const Eigen::MatrixXi &nodes) {
  SampleSet places(nodes.rows(), nodes.cols());
  for (int j = 0; j < nodes.cols(); ++j)
    places.col(j) = interpolant.place_of(nodes.col(j));
  return places;
}

} // namespace

Collocation::Collocation(const Equations &equations, const FactorizedJacobian &jacobian,
                         GrowingBasis &basis, const ParameterBox &box, const Vector &centre,
                         const Accuracy &accuracy)
    : equations_(equations),
      jacobian_(jacobian),
      basis_(basis),
      accuracy_(accuracy),
      fraction_left_out_(fraction_for_left_out_nodes),
      interpolant_{box, {}, {}},
      steps_along_axis_(box.n_parameters()) {
  LRFSI_ASSERT(centre.size() == equations.n_owned());
  const Eigen::MatrixXi origin = Eigen::MatrixXi::Zero(box.n_parameters(), 1);
  append(origin, centre,
         equations.prepare_between(places_of(interpolant_, origin)).reference_norms());
  is_needed_[Levels(box.n_parameters())] = true;
}

// The blocks not yet looked at whose predecessors on all axes were needed.
std::vector<Collocation::Levels> Collocation::next_blocks() const {
  const auto predecessors_were_needed = [&](Levels levels) {
    for (int &level : levels) {
      const auto predecessor = --level < 0 ? is_needed_.begin() : is_needed_.find(levels);
      if (predecessor == is_needed_.end() || !predecessor->second)
        return false;
      ++level;
    }
    return true;
  };
  std::set<Levels> blocks;
  for (const auto &looked_at : is_needed_)
    for (int p = 0; p < interpolant_.box.n_parameters(); ++p) {
      Levels levels = looked_at.first;
      ++levels[p];
      if (interpolant_.box.varies(p) && is_needed_.count(levels) == 0 &&
          predecessors_were_needed(levels))
        blocks.insert(levels);
    }
  return {blocks.begin(), blocks.end()};
}

// A fraction of the accuracy, raised to a multiple of the rounding errors in a solution.
double Collocation::above_noise(double fraction, double times_noise) const {
  return std::clamp(times_noise * accuracy_.noise / accuracy_.residual, fraction, 0.5);
}

bool Collocation::has_reached_noise() const {
  constexpr double amplification = 100; // of the errors at the nodes, by interpolation
  return rounds_.size() > 1 && rounds_.back().worst_start < amplification * accuracy_.noise &&
         rounds_.back().worst_start > rounds_[rounds_.size() - 2].worst_start / 8;
}

// If the misfit goes on falling as in the last round, and the nodes go on growing like a power of
// the level. Before the third round that says nothing.
double Collocation::nodes_to_expect() const {
  if (rounds_.size() < 3)
    return 0;
  const Round &last = rounds_.back();
  const Round &before = rounds_[rounds_.size() - 2];
  const auto level = static_cast<double>(rounds_.size());
  const double levels_to_go = std::log(std::max(last.worst_start / accuracy_.residual, 1.)) /
                              std::log(std::max(before.worst_start / last.worst_start, 3.));
  const double power = std::log(last.n_nodes / before.n_nodes) / std::log((level + 1) / level);
  return last.n_nodes * std::pow(1 + levels_to_go / (level + 1), power);
}

Collocation::Outcome Collocation::refine(int max_nodes, bool may_give_up, SweepContext &progress) {
  constexpr double hopeless_excess = 20; // the first rounds make the prospect look too bad
  for (std::vector<Levels> blocks = next_blocks(); !blocks.empty() && !has_reached_noise();
       blocks = next_blocks()) {
    Eigen::MatrixXi nodes;
    std::vector<const Levels *> block_of_node;
    for (const Levels &levels : blocks) {
      if (const auto highest = std::max_element(levels.begin(), levels.end());
          *highest > Interpolant::max_level) {
        hardest_parameter_ = static_cast<int>(highest - levels.begin());
        return Outcome::too_wide;
      }
      append_columns(nodes, nodes_of(levels));
      block_of_node.resize(nodes.cols(), &levels);
    }
    if (may_give_up && nodes_to_expect() > hopeless_excess * max_nodes)
      return Outcome::hopeless;
    if (interpolant_.nodes.cols() + nodes.cols() > max_nodes)
      return Outcome::unresolved;
    rounds_.emplace_back();

    for (const Levels &levels : blocks)
      is_needed_[levels] = false;
    for (const std::vector<int> &some :
         in_batches(index_range(0, static_cast<int>(nodes.cols())))) {
      const Eigen::Index n_known = interpolant_.nodes.cols();
      progress.begin_stage(fmt::format("nodes {} to {}", n_known + 1, n_known + some.size()));
      std::vector<int> added;
      if (const std::optional<Eigen::VectorXi> failed =
              add_needed_nodes(nodes(Eigen::all, some), added)) {
        hardest_parameter_ = hardest_among(*failed);
        return Outcome::too_wide;
      }
      for (const int j : added)
        is_needed_[*block_of_node[some[j]]] = true;
    }
    rounds_.back().n_nodes = static_cast<double>(interpolant_.nodes.cols());
  }
  return Outcome::resolved;
}

// Solve at those of `nodes` that are needed, and list their columns in `added`. If the chord steps
// fail at some, add none and return the worst.
std::optional<Eigen::VectorXi> Collocation::add_needed_nodes(const Eigen::MatrixXi &nodes,
                                                             std::vector<int> &added) {
  const SampleSet places = places_of(interpolant_, nodes);
  const Batch batch = equations_.prepare_between(places);
  // Start from x_k = U v(mu_k). A node whose misfit is small enough already takes no step.
  const Matrix starts = basis_.expand(interpolant_(places));
  Matrix states = columns_of(starts, index_range(0, batch.size()));
  ChordControl control{accuracy_, above_noise(fraction_for_node_solves, 1.5),
                       above_noise(fraction_left_out_, 5)};
  control.patience_from_afar = patience_at_nodes;
  const ChordResult result = chord_iteration(equations_, jacobian_, batch, control, states);

  rounds_.back().worst_start = std::max(rounds_.back().worst_start, result.worst_start);
  for (int j = 0; j < nodes.cols(); ++j) {
    int axis = 0;
    if (nodes.col(j).maxCoeff(&axis) == nodes.col(j).sum())
      steps_along_axis_[axis] = std::max(steps_along_axis_[axis], result.steps[j]);
    if (result.steps[j] > 0)
      added.push_back(j);
  }
  // Rounding may stop a node short of its aim, and that alone is no reason to split.
  if (int worst = 0; result.misfits.maxCoeff(&worst) > accuracy_.residual / 2)
    return nodes.col(worst);
  // U s_k = x_k - U v(mu_k)
  Matrix changes(states.rows(), added.size());
  parallel_for(static_cast<int>(added.size()),
               [&](int k) { changes.col(k) = states.col(added[k]) - starts.col(added[k]); });
  if (!added.empty())
    append(nodes(Eigen::all, added), std::move(changes), batch.reference_norms()(added));
  return std::nullopt;
}

void Collocation::append(const Eigen::MatrixXi &nodes, Matrix changes,
                         const Vector &reference_norms) {
  equations_.clear_dirichlet_rows(changes);
  append_columns(interpolant_.surpluses,
                 basis_.absorb(std::move(changes), above_noise(fraction_for_node_solves, 2) *
                                                       accuracy_.residual * reference_norms));
  append_columns(interpolant_.nodes, nodes);
  reference_norms_.conservativeResize(interpolant_.nodes.cols());
  reference_norms_.tail(nodes.cols()) = reference_norms;
}

// Among the parameters in which `node` is off the centre, the one whose axis took the most steps.
int Collocation::hardest_among(const Eigen::VectorXi &node) const {
  const auto steps = Eigen::ArrayXi::Map(steps_along_axis_.data(), node.size());
  int hardest = 0;
  (node.array() > 0).select(steps, -1).maxCoeff(&hardest);
  return hardest;
}

void Collocation::tighten() {
  fraction_left_out_ = std::max(fraction_left_out_ / 2, 2 * fraction_for_node_solves);
  for (auto &[levels, is_needed] : is_needed_)
    is_needed = true;
}

// Take the SVD W S Z^T of the coordinates at the nodes, each divided by its reference norm. Let W_r
// be the first r columns of W, for the least rank r that leaves every node accurate. Then
//   U <- U W_r,   s_k <- W_r^T s_k.
void Collocation::compress() {
  const ScopedTimer timer("truncation");
  const Matrix solutions = interpolant_(places_of(interpolant_, interpolant_.nodes)) *
                           reference_norms_.cwiseInverse().asDiagonal();
  const ThinSVD svd = thin_svd(solutions);
  int rank = static_cast<int>(svd.sigma.size());
  Vector squared_errors = Vector::Zero(solutions.cols());
  for (; rank > 0; --rank) {
    squared_errors += (svd.sigma[rank - 1] * svd.v.col(rank - 1)).cwiseAbs2();
    if (std::sqrt(squared_errors.maxCoeff()) >
        above_noise(fraction_for_compression, 2) * accuracy_.residual)
      break;
  }
  basis_.restrict_to(svd.u.leftCols(rank));
  interpolant_.surpluses = svd.u.leftCols(rank).transpose() * interpolant_.surpluses;
}

} // namespace lrfsi
