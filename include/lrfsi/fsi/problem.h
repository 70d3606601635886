#pragma once

#include <lrfsi/fsi/settings.h>

#include <iosfwd>
#include <memory>

namespace lrfsi {

/// The finite element nodes, and where their unknowns are in a state.
struct NodalMesh {
  Matrix points;              ///< (coordinate, node)
  Eigen::MatrixXi cells;      ///< (node, cell); lexicographic in a cube, and as in VTK in a simplex
  std::vector<int> materials; ///< 0 fluid, 1 solid
  std::vector<int> first_unknowns; ///< of each node, and last the end of the last node's
};

struct Discretization;

/// The monolithic fluid-structure equations on a mesh, for all values of the parameters.
/// A state holds, node by node, the velocity, the displacement and (at pressure nodes) the
/// pressure. After the nodes comes the pressure that each resistance adds.
class FsiProblem : public ParametricProblem {
public:
  /// Builds the mesh and spreads the unknowns over the ranks of `communicator`, which call it
  /// together. `settings` must have been through `complete`, and say whether the problem is
  /// stationary or in time. Throws InputError.
  explicit FsiProblem(const FsiSettings &settings,
                      const Communicator &communicator = Communicator());
  explicit FsiProblem(std::unique_ptr<const Discretization> parts); ///< for the library itself
  ~FsiProblem() override;

  /// ParametricProblem says what these take and return. `parameters` is one sample, in the order of
  /// FsiParameter and then the variables. doc/equations.md has the residual and its coefficients.
  /// `coefficients` and `dirichlet_weights` are those of time zero.
  const RowPartition &rows() const override;
  Vector coefficients(const Vector &parameters) const override;
  Evaluation evaluate(const MatrixView &states, const Matrix &coefficients) const override;
  SparseMatrix jacobian(const Vector &state, const Vector &coefficients,
                        Linearization linearization) const override;
  Evaluation evaluate_step(const MatrixView &states, const MatrixView &old_states,
                           const Matrix &coefficients, const TimeStep &step) const override;
  SparseMatrix step_jacobian(const Vector &state, const Vector &old_state,
                             const Vector &coefficients, const TimeStep &step,
                             Linearization linearization) const override;
  DirichletData dirichlet_data(double time) const override;
  Vector dirichlet_weights(const Vector &parameters) const override;
  std::vector<std::string> output_names() const override;
  std::vector<Field> fields() const override;
  std::vector<int> stages() const override;
  bool is_linear() const override;
  std::unique_ptr<ParametricProblem> coarsened() const override;
  std::unique_ptr<ParametricProblem> on_ranks(const Communicator &group) const override;
  std::string describe_defect(const Vector &state) const override;
  Vector step_coefficients(const Vector &parameters, const TimeStep &step) const override;
  Vector dirichlet_weights_at(const Vector &parameters, double time) const override;
  bool moves_boundary() const override;
  Evaluation evaluate_for_iteration(const MatrixView &states, const MatrixView &old_states,
                                    const Matrix &coefficients,
                                    const TimeStep *step) const override;
  std::unique_ptr<ParametricProblem> stationary() const override;
  const MultigridSupport *multigrid() const override;
  std::vector<int> nonaffine_coefficients() const override;
  std::map<int, std::string> unsolvable_samples(const SampleSet &samples) const override;
  const SensitiveStage *sensitive_stage() const override;

  /// Log the sizes, and what was chosen for the user.
  void describe() const;

  /// Returns the sample `parameters` with the shear modulus and the first Lame parameter, also if
  /// the case gives Young's modulus and Poisson's ratio in their places.
  Vector lame_form(const Vector &parameters) const;

  /// Returns the nodes and cells of the whole undeformed mesh, as it was drawn.
  NodalMesh nodal_mesh() const;

  /// The same with the shape that the keys Reshape give the sample `parameters`.
  NodalMesh reshaped_mesh(const Vector &parameters) const;

  /// Writes the mesh and the fields of some states to `out`, as a VTU file. `whole_states` maps a
  /// suffix for the fields' names to a state with all of its rows, as RowPartition::gather gives
  /// it.
  void write_vtu(std::ostream &out, const std::map<std::string, Vector> &whole_states) const;

  /// The same for the solution of the sample `parameters`, on its shape, with its von Mises and
  /// wall shear stress.
  void write_sample_vtu(std::ostream &out, const Vector &whole_state,
                        const Vector &parameters) const;

  /// Writes the unrefined mesh with its regions and conditions to the VTU file `path`, and logs
  /// what their numbers mean. All ranks call it together.
  void write_mesh_vtu(const std::filesystem::path &path) const;

private:
  friend const Discretization &parts_of(const FsiProblem &problem);

  std::unique_ptr<const Discretization> parts_;
};

} // namespace lrfsi
