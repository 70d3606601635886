#pragma once

#include "base/lanes.h"
#include "fsi/physics/terms.h"

#include <lrfsi/fsi/settings.h>

#include <bitset>
#include <map>
#include <memory>

namespace lrfsi {

// A node has the components velocity (dim), displacement (dim) and pressure. They are tested by the
// equations of momentum, mesh motion and continuity, in the same order. At a quadrature point each
// component has dim + 1 "jets": its value, and its derivatives on the reference cell.
constexpr int max_components = 7;
constexpr int max_jets = 28;

/// For each equation, the components that it depends on.
using Couplings = std::array<std::bitset<max_components>, max_components>;

/// What the physics needs to know of a quadrature point. If the shape is a parameter, the geometry
/// differs from sample to sample, and `Real` is Lanes.
template <class Real>
struct BasicSite {
  Real inverse_jacobian[3][3]; ///< (k, j): reference coordinate k by real coordinate j
  Real weight;                 ///< of volume, or on a face of area
  double load[3]; ///< in a cell the body force for each mass; on a face see surface_loads.h
  double mesh_stiffness;
  Real normal[3];   ///< on a face
  Real head;        ///< the hydrostatic pressure over the density
  Real missed_head; ///< what the pressure cannot follow of it; see assembly/hydrostatics.h
};
using Site = BasicSite<double>;

/// For a law of a step in time: the step, and the jets of the old state, laid out like the new
/// ones.
template <class Number>
struct OldJets {
  TimeStep step{};
  const Number *jets = nullptr;
};

/// The weak form at a point: from the jets of the unknowns to the factors of the test functions'
/// jets.
class Law {
public:
  /// What takes part at all. It is found by probing the law, so no law has to declare it.
  struct Structure {
    std::array<std::bitset<max_jets>, max_jets> depends; ///< [output][input]
    Couplings couples;
    std::bitset<max_jets> inputs;
    std::bitset<max_jets> outputs;
    std::bitset<term::count> terms;
  };

  virtual ~Law() = default;

  /// Eight samples at once, in place: jet j at point q is jets[j * n_points + q]. Lowers
  /// `least_volume_ratio` to the smallest det F, where the law depends on that being positive.
  virtual void apply(const Site *sites, int n_points, const Lanes *coefficients,
                     const OldJets<Lanes> &old, Lanes *jets, Lanes &least_volume_ratio) const = 0;
  virtual void apply(const BasicSite<Lanes> *sites, int n_points, const Lanes *coefficients,
                     const OldJets<Lanes> &old, Lanes *jets, Lanes &least_volume_ratio) const = 0;

  /// One sample at one point: overwrites `jets` as `apply` does, and gives
  /// tangent[output * max_jets + input]. Returns the volume ratio.
  virtual double linearize(const Site &site, const double *coefficients,
                           Linearization linearization, const OldJets<double> &old, double *jets,
                           double *tangent) const = 0;

  const Structure &structure() const { return structure_; }

protected:
  void find_structure(int dim);

private:
  Structure structure_;
};

struct Laws {
  std::unique_ptr<const Law> fluid;
  std::unique_ptr<const Law> outflow;
  std::unique_ptr<const Law> wall_traction;
  std::unique_ptr<const Law> slip_traction;
  std::map<std::string, std::unique_ptr<const Law>> solids; ///< by the material's name
  std::unique_ptr<const Law> follower_pressure;
  std::unique_ptr<const Law> fixed_pressure;
  std::unique_ptr<const Law> traction;
  std::unique_ptr<const Law> spring;
  std::unique_ptr<const Law> damper;
  std::unique_ptr<const Law> head_in_cell;
  std::unique_ptr<const Law> head_on_rim;
};

Laws make_stationary_laws(int dim, const ModelSettings &model);
Laws make_step_laws(int dim, const ModelSettings &model);

} // namespace lrfsi
