#include "fsi/reshape/solid_stage.h"

#include "fsi/assembly/jacobian.h"
#include "fsi/discretization.h"

#include <lrfsi/base/timer.h>

namespace lrfsi {
namespace {

class SolidStage final : public SensitiveStage {
public:
  SolidStage(const Discretization &parts, std::vector<int> rows)
      : parts_(parts), rows_(std::move(rows)) {}

  int stage() const override { return Unknowns::solid_stage; }

  // Only the cells of solid are integrated, and only their rows are cleared.
  const SparseMatrix &jacobian(const Vector &state, const Vector &coefficients) const override {
    const ScopedTimer timer("jacobian assembly");
    const OldStates none{{}, state.leftCols(0)};
    if (!matrix_)
      return matrix_.emplace(
          parts_.jacobian(state, none, coefficients, Linearization::newton, Media::solid));
    matrix_->replace_rows(rows_, 0);
    assemble_jacobian(parts_.patches, state, none, coefficients, Linearization::newton,
                      Media::solid, *matrix_);
    return *matrix_;
  }

private:
  const Discretization &parts_;
  std::vector<int> rows_;
  mutable std::optional<SparseMatrix> matrix_;
};

} // namespace

std::unique_ptr<SensitiveStage> make_solid_stage(const Discretization &parts) {
  constexpr double most_rows = 30'000; // a batch keeps a factorization for each of its samples
  if (parts.shape.size() == 0 || parts.plan.uses_multigrid || !parts.domain.has(Medium::fluid))
    return nullptr;
  const RowPartition &all = parts.unknowns.partition();
  std::vector<int> rows;
  for (int row = 0; row < all.n_owned(); ++row)
    if (parts.unknowns.rows()[row].stage == Unknowns::solid_stage)
      rows.push_back(row);
  const double n_rows = all.communicator().sum(static_cast<double>(rows.size()));
  if (n_rows == 0 || n_rows > most_rows)
    return nullptr;
  return std::make_unique<SolidStage>(parts, std::move(rows));
}

} // namespace lrfsi
