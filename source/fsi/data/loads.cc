#include "fsi/data/loads.h"

#include "fsi/setup/sections.h"

namespace lrfsi {
namespace {

std::vector<FormulaPoint> points_on(const RefinedDomain &domain, const ShapeModes &shape,
                                    const std::vector<FaceOfCell> &faces, int n_components) {
  std::vector<FormulaPoint> points;
  for (const auto &[cell, number] : faces) {
    const Rule &rule = domain.element.face_rule(number);
    const std::vector<PointGeometry> geometry = domain.mesh.geometry(cell, rule);
    for (int q = 0; q < domain.element.n_points(); ++q) {
      Eigen::Matrix3Xd modes = Eigen::Matrix3Xd::Zero(3, shape.size());
      for (int i = 0; i < domain.element.n_nodes() && shape.size() > 0; ++i)
        if (domain.element.is_on_face(i, number))
          modes += rule.shapes.jets(q, i) * shape.at(domain.mesh.cells[cell].nodes[i]);
      for (int k = 0; k < n_components && geometry[q].weight != 0; ++k)
        points.push_back({geometry[q].position, k, modes});
    }
  }
  return points;
}

} // namespace

Loads::Loads(const RefinedDomain &domain, const ShapeModes &shape, const FsiSettings &settings)
    : n_coefficients_(shape.end_coefficient()) {
  const std::vector<double> times = trial_times(settings.time, /*as_loads=*/true);
  for (const Boundary &boundary : domain.coarse.boundaries) {
    if (!boundary.section)
      continue;
    const BoundarySection &section = *boundary.section;
    const auto add = [&](LoadKind kind, const std::string &name, const std::string &text,
                         const Bounds &bounds) {
      if (text.empty())
        return;
      std::vector<FaceOfCell> faces = domain.faces_of(boundary, Medium::solid);
      for (const FaceOfCell &face : domain.faces_of(boundary, Medium::fluid))
        faces.push_back(face);
      const int n_components = kind == LoadKind::traction ? domain.element.dim() : 1;
      CaseFormula formula(settings, key_in(section, name), text, CaseFormula::Of::place,
                          n_components, bounds);
      const std::vector<FormulaPoint> points = points_on(domain, shape, faces, n_components);
      shape.let_follow(formula, points);
      SeparatedFormula values(formula, points, times);
      surface_loads_.push_back({kind, std::move(faces), std::move(values), n_coefficients_});
      n_coefficients_ += surface_loads_.back().values.size();
    };
    add(LoadKind::pressure, "Pressure", section.pressure, Bounds::any());
    add(LoadKind::traction, "Traction", section.traction, Bounds::any());
    add(LoadKind::spring, "Stiffness", section.stiffness, Bounds::not_negative());
    add(LoadKind::damper, "Damping", section.damping, Bounds::not_negative());
  }
  for (const Boundary *boundary : domain.resistances()) {
    const CaseFormula formula(settings, key_in(*boundary->section, "Resistance"),
                              boundary->section->resistance, CaseFormula::Of::time, 1,
                              Bounds::not_negative());
    resistances_.push_back({domain.faces_of(*boundary, Medium::fluid),
                            SeparatedFormula(formula, {FormulaPoint()}, times), n_coefficients_++});
  }
}

void Loads::set_coefficients(const Trial &trial, Vector &coefficients) const {
  for (const SurfaceLoad &load : surface_loads_)
    coefficients.segment(load.first_coefficient, load.values.size()) = load.values.weights(trial);
  for (const Resistance &resistance : resistances_) // a value of 0 has no mode
    coefficients[resistance.coefficient] = resistance.value.weights(trial).sum();
}

} // namespace lrfsi
