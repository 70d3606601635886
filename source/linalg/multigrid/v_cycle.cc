// On each level but the coarsest, with the smoother S and the interpolation P:
//
//   x = S b,   x += P V_coarse P^T (b - A x),   x += S (b - A x).
//
// The coarse levels have linear elements for all components. Their matrices are P^T A P, so they
// need nothing of the physics, and follow a jump in the material.

#include "linalg/multigrid/v_cycle.h"

#include "linalg/multigrid/coarsest_solver.h"
#include "linalg/multigrid/incomplete_lu.h"
#include "linalg/multigrid/level_transfer.h"

#include <deque>

namespace lrfsi {
namespace {

// Linear velocities cannot hold a linear pressure in check, so P^T A P alone would be unstable.
// This adds a Laplacian for the pressure, like that of Brezzi and Pitkaranta (1984). Its size comes
// from the matrix: a fraction of the diagonal of the Schur complement.
template <int n>
void stabilize_pressure(NodalMatrix<n> &a) {
  constexpr float fraction = 0.8F;
  std::vector<float> per_neighbour = FlowScales(a).schur;
  per_neighbour.resize(a.nodes.size());
  for (int i = 0; i < a.nodes.n_owned(); ++i)
    per_neighbour[i] *= fraction / static_cast<float>(a.pattern.row(i).size());
  a.nodes.update_ghosts(per_neighbour.data(), 1);
  for_each_node(a.nodes.n_owned(), [&](int i) {
    for (int k = a.pattern.starts[i]; k < a.pattern.starts[i + 1]; ++k)
      if (const int j = a.pattern.columns[k];
          j != i && a.nodes.active(i)[n - 1] && a.nodes.active(j)[n - 1]) {
        const float weight = (per_neighbour[i] + per_neighbour[j]) / 2;
        a.blocks[k](n - 1, n - 1) -= weight;
        a.blocks[a.diagonals[i]](n - 1, n - 1) += weight;
      }
  });
}

long count_unknowns(const std::vector<ActiveComponents> &active) {
  long count = 0;
  for (const ActiveComponents &components : active)
    count += static_cast<long>(components.count());
  return count;
}

template <int n>
class TypedCycle final : public VCycle {
public:
  TypedCycle(const NodeLevels &mesh, const NodalLayout &layout,
             std::vector<ActiveComponents> active)
      : has_pressure_(layout.has_pressure),
        nodes_(mesh.nodes, active, mesh.neighbours, {}, n - 1),
        finest_(nodes_, mesh.neighbours) {
    LRFSI_ASSERT(!mesh.coarsenings.empty());
    NodalMatrix<n> *matrix = &finest_;
    for (const Coarsening &coarsening : mesh.coarsenings) {
      matrix = &levels_.emplace_back(*matrix, coarsening, active).transfer.coarse();
      if (count_unknowns(active) <= layout.most_coarsest_rows)
        break;
    }
    coarsest_.emplace(*matrix, active);
  }

  const LocalNodes &nodes() const override { return nodes_; }
  Indices neighbours(int node) const override { return finest_.pattern.row(node); }
  void clear() override { finest_.set_zero(); }
  float *block(int row, int column) override {
    return finest_.blocks[finest_.entry(row, column)].data();
  }

  void coarsen() override {
    for (Level &level : levels_) {
      level.transfer.multiply_matrix();
      if (has_pressure_)
        stabilize_pressure(level.transfer.coarse());
    }
    coarsest_->factorize();
  }

  void make_smoothers(const SmootherShifts &shifts) override {
    for (Level &level : levels_) {
      std::optional<FlowScales> scales;
      if (has_pressure_)
        scales.emplace(level.matrix);
      level.smoother.factorize(scales, shifts);
      if (&level.matrix == &finest_)
        find_error_weights(scales);
    }
  }

  const std::vector<float> &error_weights() const override { return error_weights_; }

  void apply(const CycleRow *b, int n_columns, CycleRow *x) const override {
    cycle(0, reinterpret_cast<const NodeRows<n> *>(b), n_columns,
          reinterpret_cast<NodeRows<n> *>(x));
  }

  void residual(const CycleRow *b, CycleRow *x, CycleRow *r) const override {
    finest_.residual(reinterpret_cast<const NodeRows<n> *>(b), reinterpret_cast<NodeRows<n> *>(x),
                     reinterpret_cast<NodeRows<n> *>(r));
  }

  FactorSize size() const override {
    FactorSize size = coarsest_->size();
    for (const Level &level : levels_)
      size.entries +=
          nodes_.partition().communicator().sum(2. * n * n * level.matrix.pattern.n_entries());
    return size;
  }

private:
  struct Level {
    Level(const NodalMatrix<n> &matrix, const Coarsening &coarsening,
          std::vector<ActiveComponents> &active)
        : matrix(matrix),
          smoother(matrix),
          transfer(matrix, coarsening, active),
          residual(matrix.nodes.n_owned()),
          coarse_b(transfer.coarse().nodes.size()),
          coarse_x(coarse_b.size()) {}

    const NodalMatrix<n> &matrix;
    IncompleteLU<n> smoother;
    LevelTransfer<n> transfer;
    mutable std::vector<NodeRows<n>> residual;
    mutable std::vector<NodeRows<n>> coarse_b;
    mutable std::vector<NodeRows<n>> coarse_x;
  };

  // The roots of the diagonal, and for a pressure of the Schur complement's.
  void find_error_weights(const std::optional<FlowScales> &scales) {
    error_weights_.clear();
    for (int i = 0; i < nodes_.n_owned(); ++i)
      for (int c = 0; c < n; ++c)
        error_weights_.push_back(std::sqrt(std::abs(finest_.blocks[finest_.diagonals[i]](c, c)) +
                                           (scales && c == n - 1 ? scales->schur[i] : 0)));
  }

  void cycle(std::size_t depth, const NodeRows<n> *b, int n_columns, NodeRows<n> *x) const {
    if (depth == levels_.size())
      return coarsest_->solve(b, n_columns, x);
    const Level &level = levels_[depth];
    const int n_owned = level.matrix.nodes.n_owned();
    NodeRows<n> *r = level.residual.data();
    for_each_node(n_owned, [&](int i) { x[i] = b[i]; });
    level.smoother.solve(x);
    level.matrix.residual(b, x, r);
    level.transfer.restrict_rows(r, level.coarse_b.data());
    cycle(depth + 1, level.coarse_b.data(), n_columns, level.coarse_x.data());
    level.transfer.add_interpolated(level.coarse_x.data(), x);
    level.matrix.residual(b, x, r);
    level.smoother.solve(r);
    for_each_node(n_owned, [&](int i) {
      for (int c = 0; c < n; ++c)
        x[i][c].add(1, r[i][c]);
    });
  }

  bool has_pressure_;
  LocalNodes nodes_;
  NodalMatrix<n> finest_;
  std::deque<Level> levels_; // all but the coarsest
  std::optional<CoarsestSolver<n>> coarsest_;
  std::vector<float> error_weights_;
};

} // namespace

std::unique_ptr<VCycle> VCycle::create(const NodeLevels &levels, const NodalLayout &layout,
                                       std::vector<ActiveComponents> active) {
  LRFSI_ASSERT(2 <= layout.n_components && layout.n_components <= 4);
  if (layout.n_components == 2)
    return std::make_unique<TypedCycle<2>>(levels, layout, std::move(active));
  if (layout.n_components == 3)
    return std::make_unique<TypedCycle<3>>(levels, layout, std::move(active));
  return std::make_unique<TypedCycle<4>>(levels, layout, std::move(active));
}

} // namespace lrfsi
