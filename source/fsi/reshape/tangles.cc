#include "fsi/reshape/tangles.h"

#include "base/all_threads.h"
#include "base/warnings.h"
#include "fsi/physics/tensor.h"
#include "fsi/setup/sections.h"
#include "linalg/pack.h"

#include <lrfsi/base/log.h>
#include <lrfsi/base/threads.h>

#include <Eigen/LU>
#include <fmt/core.h>

namespace lrfsi {
namespace {

// The gradients of all modes at the points of one cell, which then serve for all shapes.
class CellStrains {
public:
  CellStrains(const RefinedDomain &domain, const ShapeModes &shape)
      : mesh_(domain.mesh), shape_(shape) {
    std::vector<Point> points = domain.element.cell_rule().points;
    for (int corner = 0; corner < mesh_.reference.n_corners(); ++corner)
      points.push_back(mesh_.reference.corner(corner));
    n_points_ = static_cast<int>(points.size());
    jets_ = domain.element.jets_at(points, domain.element.degree());
  }

  // A corner at which the drawn cell is nearly singular says nothing, and is left out.
  void set_cell(const FineMesh::Cell &cell) {
    std::vector<Eigen::Matrix3d> drawn(n_points_);
    double largest = 0;
    for (int q = 0; q < n_points_; ++q) {
      drawn[q] = slopes(q, [&](int i) -> Point {
        return mesh_.nodes[cell.nodes[i]] - mesh_.nodes[cell.nodes[0]];
      });
      if (mesh_.reference.dim == 2)
        drawn[q](2, 2) = 1;
      largest = std::max(largest, drawn[q].determinant());
    }
    gradients_.clear();
    for (int q = 0; q < n_points_; ++q)
      for (int mode = 0; mode < shape_.size() && drawn[q].determinant() > 1e-3 * largest; ++mode)
        gradients_.emplace_back(slopes(q, [&](int i) -> Point {
                                  return shape_.at(cell.nodes[i]).col(mode);
                                }).lazyProduct(drawn[q].inverse()));
  }

  // The least det(I + sum_m a_m grad w_m), for eight shapes.
  Lanes least_volume_ratio(const Lanes *weights) const {
    Lanes least = HUGE_VAL;
    for (std::size_t first = 0; first < gradients_.size(); first += shape_.size()) {
      Mat<3, Lanes> deformation = shifted(Mat<3, Lanes>::zero(), 1.);
      for (int mode = 0; mode < shape_.size(); ++mode)
#pragma GCC unroll 9
        for (int entry = 0; entry < 9; ++entry)
          deformation[entry / 3][entry % 3] += gradients_[first + mode](entry) * weights[mode];
      least = min(least, determinant(deformation));
    }
    return least;
  }

private:
  template <class Field>
  Eigen::Matrix3d slopes(int q, const Field &field) const {
    Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
    for (int i = 0; i < jets_.cols(); ++i)
      for (int k = 0; k < mesh_.reference.dim; ++k)
        sum.col(k) += jets_((1 + k) * n_points_ + q, i) * field(i);
    return sum;
  }

  const FineMesh &mesh_;
  const ShapeModes &shape_;
  int n_points_;
  Matrix jets_;
  std::vector<Eigen::Matrix3d> gradients_; // by point, and then by mode
};

// Over every `stride`-th cell from `first` on, for each column of `weights`.
std::vector<WorstCell> scan_cells(const RefinedDomain &domain, const ShapeModes &shape,
                                  const Matrix &weights, int first, int stride) {
  const long n_modes = shape.size();
  std::vector<Lanes> packed(n_modes * n_lane_groups(weights));
  for (int pack = 0; pack < n_lane_groups(weights); ++pack)
    pack_lanes(weights, pack, 0, shape.size(), &packed[pack * n_modes]);
  std::vector<WorstCell> worst(weights.cols());
  CellStrains strains(domain, shape);
  for (int cell = first; cell < domain.mesh.n_cells(); cell += stride) {
    strains.set_cell(domain.mesh.cells[cell]);
    run_vectorized([&] {
      for (int pack = 0; pack < n_lane_groups(weights); ++pack) {
        const Lanes ratios = strains.least_volume_ratio(&packed[pack * n_modes]);
        for (int lane = 0; lane < group_width(weights, pack); ++lane)
          if (WorstCell &known = worst[pack * n_lanes + lane]; ratios[lane] < known.volume_ratio)
            known = {ratios[lane], cell};
      }
    });
  }
  return worst;
}

// The same for all cells, which the ranks and their threads share.
std::vector<WorstCell> scan_mesh(const RefinedDomain &domain, const ShapeModes &shape,
                                 const Matrix &weights, const Communicator &communicator) {
  std::vector<std::vector<WorstCell>> by_thread(n_threads());
  parallel_for_without_blas(n_threads(), [&, n_threads = n_threads()](int thread) {
    by_thread[thread] =
        scan_cells(domain, shape, weights, thread * communicator.size() + communicator.rank(),
                   n_threads * communicator.size());
  });
  Vector ratios = Vector::Constant(weights.cols(), HUGE_VAL);
  for (const std::vector<WorstCell> &found : by_thread)
    for (int j = 0; j < ratios.size(); ++j)
      ratios[j] = std::min(ratios[j], found[j].volume_ratio);
  communicator.min_entries(ratios);
  Vector cells = Vector::Constant(weights.cols(), domain.mesh.n_cells() - 1);
  for (const std::vector<WorstCell> &found : by_thread)
    for (int j = 0; j < ratios.size(); ++j)
      if (found[j].volume_ratio == ratios[j])
        cells[j] = std::min<double>(cells[j], found[j].cell);
  communicator.min_entries(cells);
  std::vector<WorstCell> worst(weights.cols());
  for (int j = 0; j < ratios.size(); ++j)
    worst[j] = {ratios[j], static_cast<int>(cells[j])};
  return worst;
}

} // namespace

// Many samples have the same shape, and each shape is looked at once.
std::vector<WorstCell> find_worst_cells(const RefinedDomain &domain, const ShapeModes &shape,
                                        const std::vector<Trial> &trials,
                                        const Communicator &communicator) {
  std::map<std::vector<double>, int> columns;
  std::vector<int> column_of_trial;
  Matrix distinct(shape.size(), trials.size());
  for (const Trial &trial : trials) {
    const Vector weights = shape.weights(trial);
    column_of_trial.push_back(
        columns.emplace(std::vector(weights.begin(), weights.end()), columns.size()).first->second);
    distinct.col(column_of_trial.back()) = weights;
  }
  const std::vector<WorstCell> of_shapes =
      scan_mesh(domain, shape, distinct.leftCols(static_cast<int>(columns.size())), communicator);
  std::vector<WorstCell> worst;
  worst.reserve(trials.size());
  for (const int column : column_of_trial)
    worst.push_back(of_shapes[column]);
  return worst;
}

std::string describe_place(const FineMesh &mesh, const WorstCell &worst) {
  return describe_point(mesh.centre(mesh.cells[worst.cell]), mesh.reference.dim);
}

void log_shape_survey(const RefinedDomain &domain, const ShapeModes &shape,
                      const Communicator &communicator) {
  if (shape.size() == 0)
    return;
  const CaseFormula range = shape.range_formula(geometry_reshape_key);
  const std::vector<Trial> trials = range.trials({0}, 500);
  const std::vector<WorstCell> cells = find_worst_cells(domain, shape, trials, communicator);
  const auto worst = std::min_element(
      cells.begin(), cells.end(),
      [](const WorstCell &a, const WorstCell &b) { return a.volume_ratio < b.volume_ratio; });
  const std::string where =
      describe_place(domain.mesh, *worst) + range.describe(trials[worst - cells.begin()]);
  log_line(fmt::format(
      "Reshape    {} mode{}; the worst cell {}, at {}", shape.size(), shape.size() == 1 ? "" : "s",
      worst->is_tangled() ? "is inverted"
                          : fmt::format("keeps {:.3g}% of its volume", 100 * worst->volume_ratio),
      where));
  if (worst->is_tangled())
    warn("tangled", "in a part of the range, Reshape tangles the mesh, as at " + where +
                        ". Only samples with such a shape fail; narrow the range, or draw the mesh "
                        "nearer to its middle");
  if (const std::optional<Point> &place = shape.dragged_boundary())
    warn("dragged",
         "Reshape takes the node at " + describe_point(*place, domain.element.dim()) +
             " out of a boundary that it does not move, which so gets a ramp of one cell. Let the "
             "formula keep that boundary, or give it a Reshape too");
}

} // namespace lrfsi
