#include "fsi/outputs/stress_fields.h"

#include "fsi/outputs/surface_rule.h"

namespace lrfsi {
namespace {

std::vector<FaceOfCell> cells_of_solid(const FineMesh &mesh) {
  std::vector<FaceOfCell> cells;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (medium_of(mesh.cells[cell]) == Medium::solid)
      cells.push_back({cell, NodalStress::whole_cell});
  return cells;
}

// `rows` says where the velocity of a node is in `modes`.
bool is_tangential(const RefinedDomain &domain, const FaceOfCell &face,
                   const std::map<int, int> &rows, const Matrix &modes) {
  constexpr double most_sine = 0.05; // a curved wall is only approximated
  const SurfaceRule rule(domain.mesh, domain.element, face);
  for (int mode = 0; mode < modes.cols(); ++mode) {
    double through = 0;
    double whole = 0;
    for (int q = 0; q < rule.n_points(); ++q) {
      const auto area = rule.area_vector<double>(q, [](int, int) { return 0.; });
      const auto v = rule.vector_at<double>(q, [&](int i, int k) {
        const auto row = rows.find(domain.mesh.cells[face.cell].nodes[i]);
        return row == rows.end() ? 0 : modes(row->second + k, mode);
      });
      through += std::abs(dot(v, area));
      whole += std::sqrt(dot(v, v) * dot(area, area));
    }
    if (through > most_sine * whole)
      return false;
  }
  return true;
}

} // namespace

std::vector<FaceOfCell> find_walls(const RefinedDomain &domain, const PrescribedValues &prescribed,
                                   const TimeSettings &time) {
  constexpr int most_times = 16;
  std::map<int, int> rows;
  for (int i = 0; i < static_cast<int>(prescribed.unknowns().size()); ++i)
    if (prescribed.unknowns()[i].component == 0)
      rows.emplace(prescribed.unknowns()[i].node, i);
  std::vector<Matrix> modes{prescribed.modes(0)};
  for (int number = time.n_steps(); number > 0; number -= time.n_steps() / most_times + 1)
    modes.push_back(prescribed.modes(time.at(number).end_time));

  std::vector<FaceOfCell> walls = domain.refine(domain.coarse.interface);
  for (const BoundaryFace &face : domain.faces) {
    const auto slides = [&](const Matrix &some) { return is_tangential(domain, face, rows, some); };
    const Flow flow = face.boundary->flow;
    if (face.medium == Medium::fluid &&
        (flow == Flow::wall ||
         (flow == Flow::inlet && std::all_of(modes.begin(), modes.end(), slides))))
      walls.push_back(face);
  }
  return walls;
}

StressFields::StressFields(const RefinedDomain &domain, const ShapeModes &shape,
                           const Unknowns &unknowns, const Materials &materials, DomainModel model,
                           std::vector<FaceOfCell> walls)
    : mesh_(domain.mesh),
      solid_cells_(cells_of_solid(mesh_)),
      walls_(std::move(walls)),
      von_mises_(domain, shape, unknowns, materials, model, solid_cells_, nullptr),
      wall_shear_(domain, shape, unknowns, materials, model, walls_, nullptr) {}

std::vector<CellFields::Field> StressFields::operator()(const Vector &whole_state,
                                                        const Vector &coefficients) const {
  const std::vector<Lanes> x(whole_state.begin(), whole_state.end());
  const std::vector<Lanes> c(coefficients.begin(), coefficients.end());
  const Eigen::MatrixXi nodes = mesh_.cell_nodes();

  Matrix von_mises = Matrix::Zero(nodes.rows(), nodes.cols());
  const std::vector<Lanes> in_solid = von_mises_.averages(x.data(), c.data());
  for (int part = 0; part < static_cast<int>(solid_cells_.size()); ++part)
    for (int i = 0; i < nodes.rows(); ++i)
      von_mises(i, solid_cells_[part].cell) = in_solid[von_mises_.average_of(part, i)][0];

  // Every cell at a wall's node shows it, so the solid's surface can be coloured by it too.
  Vector wall_shear = Vector::Zero(mesh_.n_nodes());
  const std::vector<Lanes> on_walls = wall_shear_.averages(x.data(), c.data());
  for (int part = 0; part < static_cast<int>(walls_.size()); ++part)
    for (int i = 0; i < nodes.rows(); ++i)
      if (const int average = wall_shear_.average_of(part, i); average >= 0)
        wall_shear[nodes(i, walls_[part].cell)] = on_walls[average][0];
  return {{"von_mises_stress", von_mises.reshaped(1, nodes.size())},
          {"wall_shear_stress", wall_shear(nodes.reshaped()).transpose()}};
}

} // namespace lrfsi
