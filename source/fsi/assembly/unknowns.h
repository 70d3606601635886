#pragma once

#include "fsi/reshape/turning_slip.h"
#include "fsi/setup/node_conditions.h"

namespace lrfsi {

/// The numbering of the unknowns, and which equation each row holds.
///
/// A fluid node has momentum in the rows of v and mesh motion in those of u. A node of the solid,
/// the interface included, has momentum in the rows of u; in those of v it has v = 0, or in time
/// du/dt = v. After all nodes comes an unknown for each resistance, which the last rank owns.
class Unknowns {
public:
  /// With a fixed domain each stage depends on the earlier ones alone. In time the solid belongs
  /// with the flow, whose added mass ties the two closely. So it does beside a sealed fluid, whose
  /// pressure it sets.
  enum Stage { prescribed_stage, flow_stage, solid_stage, mesh_stage };

  /// A multiple of one of the equations at the row's own node.
  struct EquationPart {
    int equation;
    double weight;
  };

  struct Row {
    std::vector<EquationPart> parts; ///< several only along an oblique slip boundary
    bool is_prescribed = false;
    int stage = 0;
  };

  /// A row that says sum_k weights[k] x[columns[k]] = 0: no flow through an oblique slip boundary,
  /// or a mean pressure of zero. The row counts from the first owned one; columns are global.
  struct LinearRow {
    int row;
    std::vector<int> columns;
    std::vector<double> weights;
    Point normal = Point::Zero(); ///< of a slip boundary
    int enclosed_flow = -1;       ///< whose mean pressure it is
  };

  /// The row that keeps the volume of a sealed fluid; see SealedVolume. Its columns are the
  /// displacements on the interface, rising.
  struct VolumeRow {
    int row;
    std::vector<int> columns;
    std::vector<FaceOfCell> interface;
    double width;    ///< of a square or a cube of that volume
    int coefficient; ///< a solid's shear modulus, which scales the row
  };

  /// A row of v that says du/dt = v, where u is `dim` rows on. Times the solid's density, `volume`
  /// and one over the step, it is a force like the rows of momentum.
  struct KinematicRow {
    int row;
    double volume;
    int coefficient; ///< of that density
  };

  /// `turning_walls` must outlive it.
  Unknowns(const RefinedDomain &domain, const TurningSlipWalls &turning_walls, bool is_in_time,
           const Communicator &communicator);

  bool is_in_time() const { return is_in_time_; }
  const EnclosedFlows &enclosed_flows() const { return enclosed_flows_; }

  bool has_sealed_flow() const;
  const RowPartition &partition() const { return partition_; }
  const std::vector<NodeConditions> &conditions() const { return conditions_; }

  int first_node() const { return first_node_; }
  int end_node() const { return end_node_; }
  bool owns_node(int node) const { return node >= first_node_ && node < end_node_; }

  /// The global row of a node's first unknown.
  int start(int node) const { return starts_[node]; }
  int n_components(int node) const { return starts_[node + 1] - starts_[node]; }

  /// The global row of the pressure that a resistance adds; see ResistanceRows.
  int resistance_row(int resistance) const { return starts_.back() + resistance; }
  int n_resistances() const { return n_resistances_; }

  /// Whether an unknown is zero in every sample, so that no Jacobian needs its column.
  bool is_always_zero(int global_row) const { return is_always_zero_[global_row]; }

  /// The owned rows.
  const std::vector<Row> &rows() const { return rows_; }
  const Row &row(int node, int component) const {
    return rows_[start(node) + component - partition_.first()];
  }

  /// The same in little memory, for the residuals. Most rows hold just one equation. This has for
  /// each the owned row of the unknown which that equation tests, and -1 for the others.
  const std::vector<int> &tested_rows() const { return tested_rows_; }

  /// The owned nodes at which some row combines equations, rising.
  const std::vector<int> &oblique_nodes() const { return oblique_nodes_; }

  /// The owned vectors v and u that a turning slip wall holds, by their node and their first
  /// component; see TurnedRows.
  const std::vector<std::pair<int, int>> &turned_vectors() const { return turned_vectors_; }
  const TurningSlipWalls &turning_walls() const { return turning_walls_; }

  const std::vector<LinearRow> &linear_rows() const { return linear_rows_; }

  const std::vector<VolumeRow> &volume_rows() const { return volume_rows_; }
  const std::vector<KinematicRow> &kinematic_rows() const { return kinematic_rows_; }

private:
  void free_solid_velocities(const RefinedDomain &domain);
  void add_node(int node);
  void add_vector_rows(int node, int first_component, int first_equation, int stage,
                       std::bitset<3> is_prescribed);
  void add_turned_rows(int node, int first_component, int first_equation, int stage);
  void add_row(int global_row, Row row);
  void fix_pressure_level(const RefinedDomain &domain, const EnclosedFlow &flow);
  void find_tested_rows();

  const TurningSlipWalls &turning_walls_;
  int dim_;
  bool is_in_time_;
  std::vector<NodeConditions> conditions_;
  EnclosedFlows enclosed_flows_;
  int solid_stage_;
  std::vector<int> starts_;
  int n_resistances_;
  int first_node_;
  int end_node_;
  RowPartition partition_;
  std::vector<bool> is_always_zero_;
  std::vector<Row> rows_;
  std::vector<int> tested_rows_;
  std::vector<int> oblique_nodes_;
  std::vector<std::pair<int, int>> turned_vectors_;
  std::vector<LinearRow> linear_rows_;
  std::vector<VolumeRow> volume_rows_;
  std::vector<KinematicRow> kinematic_rows_;
};

} // namespace lrfsi
