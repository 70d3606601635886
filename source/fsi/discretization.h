#pragma once

#include "fsi/assembly/patches.h"
#include "fsi/checks/memory_estimate.h"
#include "fsi/data/flux_balance.h"
#include "fsi/outputs/probes.h"
#include "fsi/outputs/quantities.h"
#include "fsi/outputs/stress_fields.h"

namespace lrfsi {

class FsiProblem;
class SensitiveStage;

/// What an FsiProblem is made of. With `media`, its functions take in the cells of one medium only.
struct Discretization {
  Discretization(const Domain &domain, const FsiSettings &settings,
                 const Communicator &communicator, Purpose purpose = Purpose::run);

  /// Its outputs are drag and lift.
  Evaluation evaluate(const MatrixView &states, const OldStates &old, const Matrix &coefficients,
                      Media media = Media::both) const;
  SparseMatrix jacobian(const Vector &state, const OldStates &old, const Vector &coefficients,
                        Linearization linearization, Media media = Media::both) const;
  std::string describe_defect(const Vector &state, Media media = Media::both) const;

  /// A query has not yet asked for the memory of a solver. Throws SettingError.
  void require_memory_to_solve() const;

  /// With all outputs: drag and lift, the probes, and the quantities.
  Evaluation evaluate_with_outputs(const MatrixView &states, const OldStates &old,
                                   const Matrix &coefficients) const;

  /// What the formulas see of a sample at a time.
  Trial trial(const Vector &parameters, double time) const {
    return {time, named_values(settings.parameters, parameters)};
  }

  SolverPlan plan; ///< first, so that a case too large is refused before its samples are copied
  Domain domain;
  FsiSettings settings;
  Element element;
  std::unique_ptr<const FineMesh> mesh;
  RefinedDomain refined;
  Materials materials;
  ShapeModes shape;
  TurningSlipWalls turning_walls;
  Unknowns unknowns;
  Loads loads;
  PrescribedValues prescribed;
  FluxBalance balance;
  Probes probes;
  Patches patches;
  Quantities quantities;
  mutable std::optional<StressFields> stress_fields; ///< made for the first VTU file
  mutable std::optional<SparsityPattern> pattern;    ///< made with the first whole Jacobian
  std::shared_ptr<const MultigridSupport> multigrid;
  std::shared_ptr<const SensitiveStage> solid_stage;
};

const Discretization &parts_of(const FsiProblem &problem);

} // namespace lrfsi
