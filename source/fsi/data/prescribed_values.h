#pragma once

#include "fsi/reshape/turning_slip.h"
#include "fsi/setup/node_conditions.h"

namespace lrfsi {

/// An unknown of a node: v has the first `dim` components, and u the next.
struct NodalUnknown {
  int node;
  int component;
};

/// The Dirichlet values that need not be zero, as modes(t) * weights(t, mu).
///
/// A formula without parameters is one mode, which is evaluated at each time. One with parameters
/// has fixed modes (separation.h), and its weights depend on the time. The list Inflow comes first,
/// with the inflow scale in its weights. In time, a displacement also gives the velocity du/dt.
class PrescribedValues {
public:
  /// All arguments must outlive it. Throws SettingError.
  PrescribedValues(const RefinedDomain &domain, const std::vector<NodeConditions> &conditions,
                   const ShapeModes &shape, const TurningSlipWalls &turning_walls,
                   const FsiSettings &settings);

  const std::vector<NodalUnknown> &unknowns() const { return unknowns_; }

  /// (unknown, mode)
  Matrix modes(double time) const;
  Vector weights(const Trial &trial) const;

  /// Only for a mesh that is not reshaped.
  std::vector<WeightFormula> weight_formulas(double time) const;

  /// Whether there is just one mode, with the inflow scale as its weight.
  bool is_scaled_inflow() const { return sources_.size() == 1 && !sources_[0].separated; }

  /// The values for a trial, with a column for each node of the mesh.
  Matrix at_nodes(const Trial &trial) const;

  /// Where to look for a fault in any of the formulas; see CaseFormula::trials.
  std::vector<Trial> trials(int most_samples) const;

  /// Throws SettingError for a value that is not finite at some step, and for a start from rest
  /// with a displacement.
  void require_valid() const;

private:
  /// The values of one boundary. Its unknowns are those of `points`, and then their rates.
  struct Source {
    CaseFormula formula;
    std::vector<FormulaPoint> points;
    int first_unknown;
    bool is_displacement = false;
    bool has_rates = false;
    std::optional<SeparatedFormula> separated = {};
    Matrix fixed_modes = {};
    std::optional<SeparatedFormula> profile = {}; ///< of a flow rate, if the shape moves its inlet

    int n_modes() const {
      return separated ? static_cast<int>(fixed_modes.cols()) * (has_rates ? 2 : 1) : 1;
    }
  };

  void add_inlet(const Boundary &boundary, const std::vector<NodeConditions> &conditions);
  void add_displacement(const Boundary &boundary, const std::vector<NodeConditions> &conditions);
  void set_profile(const Boundary &inlet, const std::vector<NodeConditions> &conditions,
                   const std::vector<int> &nodes, Source &source) const;
  void separate_if_needed(Source &source) const;
  double rate_step(double time) const;
  int n_modes() const;

  const RefinedDomain &domain_;
  const ShapeModes &shape_;
  const TurningSlipWalls &turning_walls_;
  const FsiSettings &settings_;
  std::vector<NodalUnknown> unknowns_;
  std::vector<Source> sources_;
};

} // namespace lrfsi
