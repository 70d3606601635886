#pragma once

#include "fsi/assembly/hydrostatics.h"
#include "fsi/assembly/resistance_rows.h"
#include "fsi/assembly/sealed_volume.h"
#include "fsi/assembly/turned_rows.h"
#include "fsi/data/materials.h"
#include "fsi/physics/law.h"

namespace lrfsi {

/// For a step in time: the step, and the states that it starts from. Stationary, it has no columns.
struct OldStates {
  TimeStep step;
  MatrixView states;

  /// The weight of the new state.
  double theta() const { return states.cols() > 0 ? step.theta : 1; }
};

/// The matrix of a cell's pressure stabilization is `factor` times `matrix`, if it has one. All
/// parallelepipeds share one matrix, which so stays in the cache.
struct Stabilization {
  std::shared_ptr<const Matrix> matrix;
  double factor = 1;
};

/// One integral of the weak form: over a cell, or over a face of a cell.
struct Patch {
  const FineMesh::Cell *cell;
  const Rule *rule;
  const Law *law;
  int first_coefficient; ///< where those of its law begin
  std::vector<Site> sites;
  std::vector<int> slots;      ///< where the unknowns of each node start in the halo
  std::vector<int> body_nodes; ///< the nodes of a fluid patch that count for the force
  Stabilization stabilization;
  Couplings couples;             ///< by the law or by the stabilization
  Matrix hydrostatic_error = {}; ///< see Hydrostatics::quadrature_error
  int first_slot = 0;            ///< the part of the halo that it reads
  int end_slot = 0;
  bool has_head = true;   ///< whether Site::head counts
  int enclosed_flow = -1; ///< of a reshaped cell, if its pressure counts in a mean

  bool is_in(Media media) const {
    return media == Media::both || (media == Media::fluid) == (medium_of(*cell) == Medium::fluid);
  }
};

/// A run of owned nodes, with every patch that touches them. Whoever owns a node computes all of
/// its rows, so neither ranks nor threads ever add to each other's.
struct NodeRange {
  int first_node;
  int end_node;
  int first_slot = 0; ///< the part of the halo that the patches read
  int end_slot = 0;
  std::vector<const Patch *> patches;

  /// The force on the body is minus the fluid's momentum residual at the body's nodes. Where the
  /// body stands on a wall, the shape functions of those nodes reach onto the wall, and so that sum
  /// takes in the load on a strip of it. These faces take it out again. They count for nothing
  /// else.
  std::vector<const Patch *> wall_strips;

  bool has(int node) const { return node >= first_node && node < end_node; }
};

/// Everything that this rank integrates over, with the geometry as drawn worked out once.
class Patches {
public:
  /// All arguments must outlive it.
  Patches(const RefinedDomain &domain, const ShapeModes &shape, const Unknowns &unknowns,
          const ModelSettings &model, const Materials &materials, const Loads &loads);
  Patches(const Patches &) = delete;
  Patches &operator=(const Patches &) = delete;

  const Element &element;
  const ShapeModes &shape;
  const Unknowns &unknowns;

  const std::shared_ptr<const Halo> &halo() const { return halo_; }

  const Hydrostatics &hydrostatics() const { return hydrostatics_; }

  const std::vector<SealedVolume> &sealed_volumes() const { return sealed_volumes_; }

  const std::vector<ResistanceRows> &resistances() const { return resistances_; }

  const TurnedRows &turned_rows() const { return *turned_rows_; }

  /// The laws see these coefficients of the residual, and then the pressure of each resistance.
  int n_coefficients() const { return n_coefficients_; }

  /// The patches whose integrals, summed over their body_nodes, are minus the fluid's force on
  /// `body`. Those faces are sides of cells of fluid.
  std::vector<Patch> force_patches(const std::vector<FaceOfCell> &body) const;

  /// All owned nodes as one range, and the same split among the threads.
  const NodeRange &whole() const { return whole_; }
  const std::vector<NodeRange> &thread_ranges() const { return thread_ranges_; }

  /// Of some owned nodes.
  NodeRange make_range(int first_node, int end_node) const;

private:
  bool touches_owned_node(int cell) const;
  Patch make_patch(int cell, const Rule &rule, const Law &law) const;
  Patch make_strip(const FaceOfCell &face, bool slips) const;
  void add_cells(const Materials &materials);
  void mark_enclosed_cells();
  void add_faces();
  void add_reshaped_heads();
  void add_load(const SurfaceLoad &load, const Materials &materials);
  void make_halo();
  void find_slots(Patch &patch) const;

  const RefinedDomain &domain_;
  const ModelSettings &model_;
  int n_coefficients_;
  Hydrostatics hydrostatics_;
  Laws laws_;
  std::shared_ptr<const Halo> halo_;
  std::vector<Patch> patches_;
  std::vector<Patch> wall_strips_;
  std::vector<SealedVolume> sealed_volumes_; ///< whose rows this rank owns
  std::vector<ResistanceRows> resistances_;
  std::optional<TurnedRows> turned_rows_;
  NodeRange whole_;
  std::vector<NodeRange> thread_ranges_;
};

} // namespace lrfsi
