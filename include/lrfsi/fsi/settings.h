#pragma once

#include <lrfsi/io/parameter_table.h>
#include <lrfsi/sweep/evolution.h>

#include <array>
#include <deque>
#include <map>
#include <optional>

// What a parameter file of step-fsi says. `step-fsi --print-parameters` describes each key.

namespace lrfsi {

enum class Shape { wall_3d, jetty_3d, jetty_2d, turek_hron, file };

enum class MeshUnit { m, cm, mm, um };

struct GeometrySettings {
  Shape shape = Shape::wall_3d;
  int refinements = 2;
  std::filesystem::path mesh_file;
  std::vector<std::string> fluid_regions;
  std::vector<std::string> solid_regions;

  std::string mesh_bytes; ///< the content of the mesh file, filled in by `complete`

  MeshUnit mesh_unit = MeshUnit::m;
  std::string reshape = {}; ///< formulas for the shift of every node
};

enum class Condition { inflow, outflow, wall, obstacle, slip, free };
constexpr int n_conditions = 6;

enum class BoundaryType { velocity, flow_rate, pressure, traction, displacement, spring };

/// A subsection "Boundary name". Its data are formulas, and those of other types stay empty.
struct BoundarySection {
  std::string name;
  std::optional<BoundaryType> type = {};
  std::string velocity = {};
  std::string flow_rate = {};
  std::string pressure = {};
  std::string resistance = {};
  std::string traction = {};
  std::string displacement = {};
  std::string stiffness = {};
  std::string damping = {};
  std::string reshape = {}; ///< a section that has nothing else needs no type
};

struct BoundarySettings {
  std::array<std::vector<std::string>, n_conditions> names;
  std::string inflow_velocity;
  std::deque<BoundarySection> sections = {};

  /// The names of the boundaries that have `condition`.
  std::vector<std::string> &with(Condition condition) { return names[static_cast<int>(condition)]; }
};

enum class FluidModel { stokes, navier_stokes };
enum class DomainModel { fixed, ale };
enum class Elements { q1, q2, taylor_hood, p2_p1 };
enum class MeshMotion { automatic, harmonic, stiffened };
enum class Media { both, fluid, solid };

struct ModelSettings {
  FluidModel fluid = FluidModel::navier_stokes;
  std::string solid = "st-venant-kirchhoff";
  DomainModel domain = DomainModel::ale;
  Elements elements = Elements::taylor_hood;
  MeshMotion mesh_motion = MeshMotion::automatic;
  Media media = Media::both;
  std::vector<double> gravity;

  /// A force for each mass besides gravity, as a function of the place. No key sets it.
  std::function<Eigen::Vector3d(const Eigen::Vector3d &)> body_acceleration;

  /// Whether these choices make the equations linear in the unknowns.
  bool is_linear() const;
};

/// The rows of a sample. With Young's modulus, that and Poisson's ratio take the places of the
/// shear modulus and the first Lame parameter. A row for each variable follows.
enum FsiParameter {
  shear_modulus,
  kinematic_viscosity,
  first_lame_parameter,
  fluid_density,
  solid_density,
  inflow_scale,
  n_fsi_parameters
};

/// A key of the subsection Variables, with its values as typed.
struct Variable {
  std::string name;
  std::string values = {};
};

/// A subsection "Region name". What is empty comes from Model and Parameters.
struct RegionSection {
  std::string name;
  std::string solid = {};
  /// Formulas, in the order of ParameterSettings::values. That of the inflow scale stays empty.
  std::array<std::string, n_fsi_parameters + 2> constants = {};
  std::string reshape = {};
};

struct ParameterSettings {
  /// The values of each parameter as typed; then those of Young's modulus and Poisson's ratio.
  std::array<std::string, n_fsi_parameters + 2> values{"5e5", "1e-3", "2e6", "1000", "1000", "1"};
  std::filesystem::path sample_file;

  // Filled in by `complete`:
  SampleSet samples;
  bool by_young_modulus = false;
  std::vector<int> axis_sizes; ///< empty unless the samples are a grid

  std::deque<Variable> variables = {};
};

/// What solves with the Jacobian. `automatic` chooses by the time and the memory.
enum class LinearSolver { automatic, direct, multigrid };

struct OutputSettings {
  std::vector<std::vector<double>> probe_points;
  std::string vtu_samples = "auto";
  int interval = 0;
  bool report = true;
  std::string quantities = {};
  bool mesh_error = false;
};

struct FsiSettings {
  GeometrySettings geometry;
  BoundarySettings boundaries;
  ModelSettings model;
  ParameterSettings parameters;
  TimeSettings time;
  SweepSettings solver;
  OutputSettings output;
  std::deque<RegionSection> regions = {};
  /// The tables of the formulas by their files, each with a row of arguments and a row of values.
  /// Filled in by `complete`.
  std::map<std::string, Matrix> tables = {};
  LinearSolver linear_solver = LinearSolver::automatic;
};

/// Adds the keys of step-fsi to `table`, each tied to its member of `settings`, which must outlive
/// the table.
void declare_keys(ParameterTable &table, FsiSettings &settings);

/// Fills in the parts of `settings` that follow from the keys set in `table`: the shape's defaults
/// and the samples. Call it after the file is read. Throws InputError if keys contradict each
/// other.
void complete(FsiSettings &settings, const ParameterTable &table);

/// The same on all ranks of `communicator` together. Before it makes very many samples, it checks
/// that the machines have the memory for the run, and throws InputError if not.
void complete(FsiSettings &settings, const ParameterTable &table, const Communicator &communicator);

} // namespace lrfsi
