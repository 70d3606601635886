// The mesh follows the moved parts like an elastic body that is stiffest beside them:
//
//   (s (grad w + grad w^T), grad phi) = 0,   with w given on the parts,
//
// where s is the MeshStiffness, and the boundaries guide w (guides.h). That is linear in what is
// given, so each mode is extended once. Only the corners of the cells have unknowns, which are few
// enough for a direct solver. The other nodes follow linearly, so that straight cells stay so.

#include "fsi/reshape/extension.h"

#include "fsi/assembly/mesh_stiffness.h"
#include "fsi/reshape/guides.h"
#include "linalg/direct/sparse_lu.h"
#include "linalg/staged_solver.h"

#include <set>

namespace lrfsi {
namespace {

class Extension {
public:
  Extension(const RefinedDomain &domain, const std::vector<bool> &is_given)
      : mesh_(domain.mesh),
        element_(domain.element),
        is_given_(is_given),
        directions_(free_directions(domain, is_given)),
        first_unknowns_(mesh_.n_nodes(), -1),
        linear_jets_(element_.jets_at(element_.cell_rule().points, 1)) {
    for (int corner = 0; corner < mesh_.reference.n_corners(); ++corner)
      for (int i = 0; i < element_.n_nodes(); ++i)
        if (element_.node(i) == mesh_.reference.corner(corner))
          corners_.push_back(i);
    for (const FineMesh::Cell &cell : mesh_.cells)
      for (const int i : corners_)
        if (const int node = cell.nodes[i]; first_unknowns_[node] < 0) {
          first_unknowns_[node] = n_unknowns_;
          n_unknowns_ += static_cast<int>(directions_[node].cols());
        }
  }

  void solve_at_corners(const Communicator &communicator, Eigen::Ref<Matrix> &modes) const {
    if (n_unknowns_ == 0)
      return;
    const auto first_of = [&](long rank) { return rank * n_unknowns_ / communicator.size(); };
    const RowPartition rows(communicator, static_cast<int>(first_of(communicator.rank() + 1L) -
                                                           first_of(communicator.rank())));
    Matrix loads = Matrix::Zero(rows.n_owned(), modes.rows() / 3);
    const SparseMatrix matrix(rows, assemble(rows, modes, loads));
    StagedSolver solver(std::vector<int>(rows.n_owned(), 0),
                        [](int, const std::vector<int> &, const RowPartition &partition) {
                          return std::make_unique<SparseLU>(partition, HUGE_VAL);
                        });
    solver.factorize(rows_of(matrix));
    Matrix solutions = Matrix::Zero(n_unknowns_, loads.cols());
    solutions.middleRows(rows.first(), rows.n_owned()) = solver.solve(loads);
    communicator.sum_entries(solutions);
    for (int node = 0; node < mesh_.n_nodes(); ++node)
      if (const Eigen::Matrix3Xd &free = directions_[node];
          first_unknowns_[node] >= 0 && free.cols() > 0)
        modes.col(node) =
            free.lazyProduct(solutions.middleRows(first_unknowns_[node], free.cols())).reshaped();
  }

  void interpolate_between_corners(Eigen::Ref<Matrix> &modes) const {
    for (const FineMesh::Cell &cell : mesh_.cells)
      for (int i = 0; i < element_.n_nodes(); ++i) {
        const int node = cell.nodes[i];
        if (is_given_[node] || first_unknowns_[node] >= 0)
          continue;
        modes.col(node).setZero();
        for (int corner = 0; corner < mesh_.reference.n_corners(); ++corner)
          modes.col(node) += mesh_.reference.weight(corner, element_.node(i)) *
                             modes.col(cell.nodes[corners_[corner]]);
      }
  }

private:
  // The given corners of the cells that have other nodes too.
  std::vector<Point> moving_surface() const {
    std::set<int> nodes;
    const auto is_given = [&](int node) { return is_given_[node]; };
    for (const FineMesh::Cell &cell : mesh_.cells)
      if (!std::all_of(cell.nodes.begin(), cell.nodes.end(), is_given))
        for (const int i : corners_)
          if (is_given(cell.nodes[i]))
            nodes.insert(cell.nodes[i]);
    std::vector<Point> points;
    points.reserve(nodes.size());
    for (const int node : nodes)
      points.push_back(mesh_.nodes[node]);
    return points;
  }

  // With a block of 3 x 3 entries for each pair of corners.
  Matrix cell_matrix(int cell) const {
    const int n_points = element_.n_points();
    const long n_corners = mesh_.reference.n_corners();
    Matrix matrix = Matrix::Zero(3 * n_corners, 3 * n_corners);
    const std::vector<PointGeometry> points = mesh_.geometry(cell, element_.cell_rule());
    for (int q = 0; q < n_points; ++q) {
      Eigen::Matrix3Xd gradients = Eigen::Matrix3Xd::Zero(3, n_corners);
      for (int k = 0; k < element_.dim(); ++k)
        gradients += points[q].inverse_jacobian.row(k).transpose().lazyProduct(
            linear_jets_.row((1 + k) * n_points + q));
      for (long i = 0; i < n_corners; ++i)
        for (long j = 0; j < n_corners; ++j)
          matrix.block<3, 3>(3 * i, 3 * j) +=
              points[q].weight *
              (gradients.col(i).dot(gradients.col(j)) * Eigen::Matrix3d::Identity() +
               gradients.col(j).lazyProduct(gradients.col(i).transpose()));
    }
    return matrix;
  }

  std::vector<SparseMatrix::Entry> assemble(const RowPartition &rows, const MatrixView &modes,
                                            Matrix &loads) const {
    const MeshStiffness stiffness(moving_surface());
    std::vector<SparseMatrix::Entry> entries;
    for (int cell = 0; cell < mesh_.n_cells(); ++cell) {
      const std::vector<int> &nodes = mesh_.cells[cell].nodes;
      Matrix matrix;
      for (long i = 0; i < mesh_.reference.n_corners(); ++i)
        for (int k = 0, node = nodes[corners_[i]]; k < directions_[node].cols(); ++k) {
          const int row = first_unknowns_[node] + k;
          if (!rows.owns(row))
            continue;
          if (matrix.size() == 0)
            matrix = stiffness(mesh_.centre(mesh_.cells[cell])) * cell_matrix(cell);
          for (long j = 0; j < mesh_.reference.n_corners(); ++j) {
            const int other = nodes[corners_[j]];
            const Point forces =
                matrix.block<3, 3>(3 * i, 3 * j).transpose().lazyProduct(directions_[node].col(k));
            for (int l = 0; l < directions_[other].cols(); ++l)
              entries.push_back(
                  {row, first_unknowns_[other] + l, forces.dot(directions_[other].col(l))});
            for (long mode = 0; mode < loads.cols() && is_given_[other]; ++mode)
              loads(row - rows.first(), mode) -= forces.dot(modes.col(other).segment<3>(3 * mode));
          }
        }
    }
    return entries;
  }

  const FineMesh &mesh_;
  const Element &element_;
  const std::vector<bool> &is_given_;
  std::vector<Eigen::Matrix3Xd> directions_; // of each node, one for each of its unknowns
  std::vector<int> first_unknowns_;          // -1 for a node that is no corner
  int n_unknowns_ = 0;
  std::vector<int> corners_; // among the element's nodes
  Matrix linear_jets_;
};

} // namespace

void extend_modes(const RefinedDomain &domain, const std::vector<bool> &is_given,
                  const Communicator &communicator, Eigen::Ref<Matrix> modes) {
  const Extension extension(domain, is_given);
  extension.solve_at_corners(communicator, modes);
  extension.interpolate_between_corners(modes);
}

} // namespace lrfsi
