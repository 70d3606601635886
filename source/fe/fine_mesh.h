#pragma once

#include "fe/element.h"
#include "mesh/coarse_mesh.h"

#include <memory>
#include <optional>

namespace lrfsi {

/// The map of a cell at one point of a rule.
struct PointGeometry {
  Point position = Point::Zero();
  Eigen::Matrix3d inverse_jacobian = Eigen::Matrix3d::Zero();
  double weight = 0; ///< of volume, or on a face of area
  Point normal = Point::Zero();
};

/// By how much each node is moved from its place. An empty function moves none.
using NodeShifts = std::function<Point(int node)>;

/// The refined mesh with its finite element nodes. Every rank has all of
/// it. The cells are ordered by recursive bisection of space and the nodes as the cells meet them,
/// so any run of nodes is a compact part of the domain, and no number depends on the number of
/// ranks.
class FineMesh {
public:
  struct Cell {
    int region;
    std::vector<int> nodes;
    int coarse_cell; ///< that it is a part of
  };
  struct OuterFace {
    int cell;
    int face_number;
    int boundary;
  };

  /// The caller's numbers for the parts of a coarse mesh. Cells and faces inherit them, and their
  /// meaning is the caller's affair.
  struct Numbers {
    std::function<int(int cell)> region;
    std::function<int(const CoarseMesh::Face &)> boundary; ///< asked for the outer faces
  };

  /// Halve each cell of `coarse` `refinements` times, and place the nodes of `element`.
  static std::unique_ptr<const FineMesh> create(const CoarseMesh &coarse, const Numbers &numbers,
                                                int refinements, const Element &element);
  virtual ~FineMesh() = default;

  /// Points with zero weight are left zero.
  std::vector<PointGeometry> geometry(int cell, const Rule &rule,
                                      const NodeShifts &shifts = {}) const;

  /// At the element's node `node` of a face. It points outward, and is about as long as the face is
  /// large.
  Point normal_at_node(const FaceOfCell &face, int node, const Element &element,
                       const NodeShifts &shifts = {}) const;

  /// The reference coordinates of a point, if it is in the cell or on its rim.
  virtual std::optional<Point> locate(int cell, const Point &point) const = 0;

  /// The faces of the refined cells that make up these `sides` of cells of `coarse`, each with the
  /// index of its side.
  std::vector<std::pair<FaceOfCell, int>> refine_sides(const CoarseMesh &coarse,
                                                       const std::vector<FaceOfCell> &sides) const;

  /// A node lies in the middle of its parents, which are of earlier generations. The vertices of
  /// the coarse mesh are generation 0, and each refinement adds one.
  struct Origin {
    int generation = 0;
    std::vector<int> parents;
  };

  /// For each node. It is empty for those that are no corner of a cell.
  virtual std::vector<Origin> origins_of_corners() const = 0;

  Point centre(const Cell &cell) const;
  int n_cells() const { return static_cast<int>(cells.size()); }
  int n_nodes() const { return static_cast<int>(nodes.size()); }

  /// For each node, whether it lies on an outer face.
  std::vector<bool> find_outer_nodes(const Element &element) const;

  Matrix node_places(int dim) const;  ///< (coordinate, node)
  Eigen::MatrixXi cell_nodes() const; ///< (node of the element, cell)

  ReferenceCell reference;
  std::vector<Point> nodes;
  std::vector<Cell> cells;
  std::vector<OuterFace> outer_faces;

protected:
  explicit FineMesh(const ReferenceCell &shape) : reference(shape) {}

  /// A quick test before `locate`.
  bool may_contain(int cell, const Point &point) const;

private:
  /// The nodes of a cell, from its first one as drawn. That keeps the digits far from the origin.
  std::vector<Point> offsets_in(int cell, const NodeShifts &shifts) const;

  /// The face of the coarse mesh in which a cell's face lies, if there is one.
  virtual std::optional<CoarseMesh::Face> coarse_face(int cell, int face_number) const = 0;
};

} // namespace lrfsi
