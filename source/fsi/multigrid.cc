#include "fsi/multigrid.h"

#include "fe/node_levels.h"
#include "fsi/assembly/jacobian.h"
#include "fsi/discretization.h"
#include "linalg/direct/sparse_lu.h"
#include "linalg/multigrid/multigrid_stage.h"

#include <lrfsi/base/timer.h>

namespace lrfsi {
namespace {

class FsiMultigrid final : public MultigridSupport {
public:
  explicit FsiMultigrid(const Discretization &parts) : parts_(parts), unknowns_(parts.unknowns) {}

  StagedSolver::SolverMaker solver_maker() const override {
    const ScopedTimer timer("analysis");
    const auto levels = std::make_shared<const NodeLevels>(find_node_levels(
        *parts_.mesh, parts_.element,
        {unknowns_.partition().communicator(), unknowns_.end_node() - unknowns_.first_node()}));
    return [this, levels](int stage, const std::vector<int> &rows,
                          const RowPartition &partition) -> std::unique_ptr<StageSolver> {
      if (!goes_by_multigrid(stage, partition.n_rows()))
        return std::make_unique<SparseLU>(partition);
      const ScopedTimer timer("analysis");
      const int dim = parts_.element.dim();
      const bool has_pressure = stage == Unknowns::flow_stage;
      auto solver = std::make_unique<MultigridStage>(
          levels,
          NodalLayout{dim + (has_pressure ? 1 : 0), has_pressure,
                      /*most_coarsest_rows=*/dim == 2 ? 300'000 : 50'000},
          partition, slots_of(rows));
      mark_oblique_rows(rows, *solver);
      return solver;
    };
  }

  void read_jacobian(const Vector &state, const MatrixView &old_state, const Vector &coefficients,
                     const TimeStep &step,
                     const std::function<void(const RowSource &)> &use) const override {
    parts_.require_memory_to_solve();
    read_jacobian_in_chunks(parts_.patches, state, {step, old_state}, coefficients, use);
  }

  bool can_fall_back() const override { return parts_.plan.fits_direct_solver; }

private:
  bool goes_by_multigrid(int stage, int n_rows) const {
    const bool is_small_part = stage == Unknowns::solid_stage && n_rows <= largest_direct_solid &&
                               parts_.domain.has(Medium::fluid);
    return stage != Unknowns::prescribed_stage && n_rows > 0 && !is_small_part;
  }

  // v and u have the same components, and the pressure the last. The row that fixes the level of a
  // pressure reaches over the whole fluid, and so belongs to no node.
  std::vector<NodalSlot> slots_of(const std::vector<int> &rows) const {
    const int dim = parts_.element.dim();
    std::vector<NodalSlot> slots;
    int node = unknowns_.first_node();
    for (const int row : rows) {
      const int global_row = unknowns_.partition().first() + row;
      while (node < unknowns_.end_node() && unknowns_.start(node + 1) <= global_row)
        ++node;
      const int component = global_row - unknowns_.start(node);
      const bool is_pressure = component == 2 * dim;
      if (node == unknowns_.end_node() || (is_pressure && unknowns_.rows()[row].parts.empty()))
        slots.push_back({-1, 0});
      else
        slots.push_back({node, is_pressure ? dim : component % dim});
    }
    return slots;
  }

  void mark_oblique_rows(const std::vector<int> &rows, MultigridStage &solver) const {
    const int dim = parts_.element.dim();
    const int first_row = unknowns_.partition().first();
    const auto mark = [&](int row, const Point &direction, bool is_normal) {
      if (const auto found = std::lower_bound(rows.begin(), rows.end(), row);
          found != rows.end() && *found == row && !direction.isZero(0))
        solver.mark_oblique(static_cast<int>(found - rows.begin()), direction, is_normal);
    };
    for (const int node : unknowns_.oblique_nodes())
      for (int c = 0; c < 2 * dim; ++c) {
        Point tangent = Point::Zero();
        for (const Unknowns::EquationPart &part : unknowns_.row(node, c).parts)
          tangent[part.equation % dim] = part.weight;
        mark(unknowns_.start(node) + c - first_row, tangent, /*is_normal=*/false);
      }
    for (const Unknowns::LinearRow &row : unknowns_.linear_rows())
      mark(row.row, row.normal, /*is_normal=*/true);
  }

  const Discretization &parts_;
  const Unknowns &unknowns_;
};

} // namespace

std::unique_ptr<MultigridSupport> make_multigrid_support(const Discretization &parts) {
  return std::make_unique<FsiMultigrid>(parts);
}

} // namespace lrfsi
