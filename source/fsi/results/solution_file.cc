#include "fsi/results/solution_file.h"

#include "fsi/discretization.h"
#include "fsi/setup/parameters.h"
#include "sweep/equations.h"

#include <Eigen/LU>
#include <fmt/core.h>

#include <algorithm>

namespace lrfsi {

namespace {

// The words of `needs`.
constexpr const char *needs_simplices = "simplices";
constexpr const char *needs_shapes = "shapes";

// VTK's number for a Lagrange cell of any degree.
int lagrange_type(const ReferenceCell &cell) {
  if (cell.is_simplex)
    return cell.dim == 2 ? 69 : 71;
  return cell.dim == 2 ? 70 : 72;
}

Eigen::MatrixXi face_table(const std::vector<FaceOfCell> &faces) {
  Eigen::MatrixXi table(2, faces.size());
  for (int i = 0; i < table.cols(); ++i)
    table.col(i) << faces[i].cell, faces[i].number;
  return table;
}

void write_mesh(const Hdf5Group &group, const FsiProblem &problem) {
  const Discretization &parts = parts_of(problem);
  const NodalMesh nodal = problem.nodal_mesh();
  group.write_matrix("points", nodal.points);
  group.write_integer_matrix("cells", nodal.cells);
  group.write_integers(
      "cell_type", std::vector<int>(nodal.materials.size(), lagrange_type(parts.mesh->reference)));
  group.write_integers("material", nodal.materials);
  std::vector<int> regions(nodal.materials.size());
  for (int cell = 0; cell < parts.mesh->n_cells(); ++cell)
    regions[cell] = parts.refined.material(cell);
  group.write_integers("region", regions);
  group.write_integers("first_unknown", nodal.first_unknowns);
  group.write_integer("moves", parts.settings.model.domain == DomainModel::ale ? 1 : 0);
  group.write_integer_matrix(
      "walls", face_table(find_walls(parts.refined, parts.prescribed, parts.settings.time)));
  Eigen::MatrixXi faces(3, parts.refined.faces.size());
  for (int i = 0; i < faces.cols(); ++i) {
    const BoundaryFace &face = parts.refined.faces[i];
    faces.col(i) << face.cell, face.number,
        static_cast<int>(face.boundary - parts.domain.boundaries.data());
  }
  group.write_integer_matrix("boundary_faces", faces);
  group.write_bytes("file", parts.settings.geometry.mesh_bytes);
}

void write_weight_formulas(const Hdf5Group &group, const std::vector<WeightFormula> &weights) {
  std::vector<std::string> formulas;
  Matrix places(3, weights.size());
  Vector rate_steps(weights.size());
  for (int i = 0; i < places.cols(); ++i) {
    formulas.push_back(weights[i].text);
    places.col(i) = weights[i].place;
    rate_steps[i] = weights[i].rate_step;
  }
  group.write_texts("formulas", formulas);
  group.write_matrix("places", places);
  group.write_vector("rate_steps", rate_steps);
}

// The Dirichlet weights as a polynomial with the nodes of `interpolant`. Its basis functions are
// hierarchical, so their values at the nodes are a triangular matrix.
Matrix dirichlet_surpluses(const FsiProblem &problem, Interpolant interpolant, double time) {
  const Eigen::Index n_nodes = interpolant.nodes.cols();
  SampleSet places(interpolant.nodes.rows(), n_nodes);
  for (int j = 0; j < n_nodes; ++j)
    places.col(j) = interpolant.place_of(interpolant.nodes.col(j));
  interpolant.surpluses.setIdentity(n_nodes, n_nodes);
  return interpolant(places)
      .transpose()
      .partialPivLu()
      .solve(dirichlet_weights_of(problem, places, time).transpose())
      .transpose();
}

void write_regions(const Hdf5Group &regions, const Discretization &parts) {
  for (int material = 0; material < parts.materials.size(); ++material) {
    const Hdf5Group region = regions.add_group(step_name(material));
    region.write_text("name", material == 0 ? "" : parts.settings.regions[material - 1].name);
    region.write_text("solid", parts.materials.solid_law(material));
    const Hdf5Group constants = region.add_group("constants");
    for (int index = 0; index < inflow_scale; ++index)
      constants.write_text(parameter_keys()[index].column(),
                           parts.materials.formula_of(material, index));
  }
}

} // namespace

double CaseRecord::stored_size() const {
  const double bytes_of_mesh_for_each_unknown =
      settings.model.elements == Elements::p2_p1 ? 40 : 30;
  double numbers = static_cast<double>(settings.parameters.samples.size() +
                                       parts_of(problem).shape.table().size());
  for (const auto &[file, table] : settings.tables)
    numbers += 1e3 + static_cast<double>(table.size());
  return 1e5 + 2e4 * static_cast<double>(settings.regions.size()) +
         static_cast<double>(parameters.size() + settings.geometry.mesh_bytes.size()) +
         8 * numbers + bytes_of_mesh_for_each_unknown * problem.rows().n_rows();
}

void CaseRecord::write(const Hdf5Group &file) const {
  const Discretization &parts = parts_of(problem);
  file.write_text("case", name);
  file.write_text("parameters", parameters);
  std::vector<std::string> needs;
  if (parts.domain.mesh.is_simplex)
    needs.emplace_back(needs_simplices);
  if (parts.shape.size() > 0) {
    needs.emplace_back(needs_shapes);
    const Hdf5Group shape = file.add_group("shape");
    shape.write_matrix("modes", parts.shape.table());
    write_weight_formulas(shape.add_group("weights"), parts.shape.weight_formulas());
  }
  file.write_texts("needs", needs);
  file.write_matrix("samples", settings.parameters.samples);
  file.write_texts("parameter_names", names_of_rows(settings.parameters));
  file.write_texts("output_names", problem.output_names());
  std::vector<std::string> names;
  for (const Boundary &boundary : parts.domain.boundaries)
    names.push_back(
        boundary.key.substr(0, boundary.section ? boundary.key.rfind('/') : std::string::npos));
  file.write_texts("boundary_names", names);
  names.clear();
  for (const Boundary *boundary : parts.refined.resistances())
    names.push_back("resistance_pressure_" + boundary->section->name);
  file.write_texts("further_unknowns", names);
  write_mesh(file.add_group("mesh"), problem);
  write_regions(file.add_group("regions"), parts);
  const Hdf5Group tables = file.add_group("tables");
  int number = 0;
  for (const auto &[path, rows] : settings.tables) {
    const Hdf5Group table = tables.add_group(step_name(number++));
    table.write_text("file", path);
    table.write_matrix("rows", rows);
  }
}

// On a reshaped inlet, the profile of a flow rate is no formula.
void write_dirichlet_weights(const Hdf5Group &step, const FsiProblem &problem,
                             const Evolution &evolution) {
  const Discretization &parts = parts_of(problem);
  if (parts.shape.size() == 0)
    return write_weight_formulas(step.add_group("dirichlet_weights"),
                                 parts.prescribed.weight_formulas(evolution.time));
  const std::vector<SolutionPiece> &pieces = evolution.result.pieces;
  for (int i = 0; i < static_cast<int>(pieces.size()); ++i)
    if (const std::optional<Interpolant> &interpolant = pieces[i].interpolant)
      step.group("pieces")
          .group(step_name(i))
          .group("interpolant")
          .write_matrix("dirichlet_surpluses",
                        dirichlet_surpluses(problem, *interpolant, evolution.time));
}

void match_outputs(const Hdf5Group &file, const FsiProblem &problem, Matrix &outputs) {
  const std::vector<std::string> stored = file.texts("output_names");
  file.require(static_cast<Eigen::Index>(stored.size()) == outputs.rows(), "output_names");
  const std::vector<std::string> names = problem.output_names();
  Matrix matched = Matrix::Constant(static_cast<int>(names.size()), outputs.cols(), NAN);
  for (int row = 0; row < matched.rows(); ++row)
    if (const auto name = std::find(stored.begin(), stored.end(), names[row]); name != stored.end())
      matched.row(row) = outputs.row(name - stored.begin());
  outputs = std::move(matched);
}

void read_settings(const Hdf5Group &file, ParameterTable &keys, FsiSettings &settings) {
  if (file.has("program"))
    throw InputError("this is a result of " + file.text("program") +
                     ", not a sweep; read it with the Python class RandomResult");
  for (const std::string &need :
       file.has("needs") ? file.texts("needs") : std::vector<std::string>())
    if (need != needs_simplices && need != needs_shapes)
      throw InputError("this result needs a reader that knows " + need + "; use a newer lrfsi");
  declare_keys(keys, settings);
  read_parameter_text(file.text("parameters"), "the stored parameters", keys);
  settings.geometry.mesh_bytes = file.group("mesh").bytes("file");
  ParameterSettings &parameters = settings.parameters;
  parameters.samples = file.matrix("samples");
  const std::vector<std::string> names = file.texts("parameter_names");
  parameters.by_young_modulus =
      !names.empty() && names[0] == parameter_keys()[young_modulus].column();
  file.require(names == names_of_rows(parameters) && parameters.samples.cols() > 0 &&
                   parameters.samples.rows() == static_cast<Eigen::Index>(names.size()),
               "samples");
  if (!file.has("tables"))
    return;
  const Hdf5Group tables = file.group("tables");
  for (const std::string &name : tables.names()) {
    const Matrix &rows = settings.tables[tables.group(name).text("file")] =
        tables.group(name).matrix("rows");
    tables.require(rows.rows() == 2 && rows.cols() > 1, name);
  }
}

bool has_nodes_of(const Hdf5Group &file, const FsiProblem &problem) {
  const Matrix stored = file.group("mesh").matrix("points");
  const Matrix points = problem.nodal_mesh().points;
  return stored.size() == points.size() && stored.rows() == points.rows() &&
         stored.isApprox(points, 1e-9);
}

std::string step_name(int step) {
  return fmt::format("{:08}", step);
}

} // namespace lrfsi
