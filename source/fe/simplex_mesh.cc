// The refined mesh of triangles or tetrahedra.
//
// 1. Halve every edge, which leaves a cell at each corner. The rest of a triangle is one more. The
//    rest of a tetrahedron is an octahedron, and is cut along its shortest diagonal, so that the
//    cells keep their quality. deal.II 9.4 offers no such choice.
// 2. Split a tetrahedron at its centre if all its edges lie on the rim of its region. No velocity
//    would see the pressure at its tip, and P2-P1 would have a singular matrix.
// 3. Put a node at each vertex and on each edge. Every point comes from the map of its coarse cell,
//    so refinement follows a curved geometry.

#include "fe/simplex_mesh.h"

#include "fe/bisection.h"

#include <Eigen/LU>

#include <algorithm>
#include <set>

namespace lrfsi {
namespace {

using Edge = std::pair<int, int>;

Edge edge_between(int a, int b) {
  return {std::min(a, b), std::max(a, b)};
}

struct Simplex {
  int coarse_cell;
  std::array<int, 4> vertices{};
  std::array<Point, 4> corners{}; // on the reference cell of the coarse one
};

// The children of a cell by its nodes, and of a tetrahedron's octahedron for each diagonal.
using Children = std::vector<std::array<int, 4>>;

const Children &children_at_corners(int dim) {
  static const Children of_triangle{{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}};
  static const Children of_tetrahedron{{0, 4, 6, 7}, {4, 1, 5, 8}, {6, 5, 2, 9}, {7, 8, 9, 3}};
  return dim == 2 ? of_triangle : of_tetrahedron;
}

const std::array<Children, 3> &children_around_diagonals() {
  static const std::array<Children, 3> children{
      Children{{4, 9, 5, 6}, {4, 9, 6, 7}, {4, 9, 7, 8}, {4, 9, 8, 5}},
      Children{{5, 7, 6, 4}, {5, 7, 9, 6}, {5, 7, 8, 9}, {5, 7, 4, 8}},
      Children{{6, 8, 4, 5}, {6, 8, 5, 9}, {6, 8, 9, 7}, {6, 8, 7, 4}}};
  return children;
}

class SimplexMesh final : public FineMesh {
public:
  SimplexMesh(const CoarseMesh &coarse, const Numbers &numbers, int refinements,
              const Element &element)
      : FineMesh(element.reference()),
        element_(element),
        coarse_cells_(coarse.cells),
        n_vertices_(static_cast<int>(coarse.vertices.size())) {
    for (int cell = 0; cell < static_cast<int>(coarse.cells.size()); ++cell) {
      Simplex &simplex = simplices_.emplace_back(Simplex{cell});
      simplex.corners.fill(Point::Zero());
      for (int i = 0; i < reference.n_corners(); ++i) {
        simplex.vertices[i] = coarse.cells[cell][i];
        simplex.corners[i] = reference.corner(i);
      }
    }
    for (int level = 0; level < refinements; ++level)
      refine(coarse, level + 1);
    const FaceNeighbours faces = coarse.face_neighbours();
    if (reference.dim == 3)
      split_tips(faces, numbers);
    number_cells_and_nodes(coarse, faces, numbers);
  }

  // By Newton's method, which needs one step in a straight cell.
  std::optional<Point> locate(int cell, const Point &point) const override {
    constexpr int most_steps = 12;
    if (!may_contain(cell, point))
      return std::nullopt;
    const std::vector<int> &own = cells[cell].nodes;
    const int dim = reference.dim;
    Matrix offsets(3, own.size());
    for (int i = 0; i < offsets.cols(); ++i)
      offsets.col(i) = nodes[own[i]] - point;
    Point found = reference.centre();
    for (int step = 0; step < most_steps && reference.excess(found) < 1; ++step) {
      const Matrix map = offsets.lazyProduct(element_.jets_at({found}, 2).transpose());
      Eigen::Matrix3d jacobian = Eigen::Matrix3d::Identity();
      jacobian.leftCols(dim) = map.rightCols(dim);
      const Point change = jacobian.inverse().lazyProduct(Point(map.col(0)));
      found -= change;
      // The slack admits a point on a curved boundary, which the cells only approximate.
      if (change.norm() < 1e-10)
        return reference.excess(found) <= 1e-2 ? std::optional(found) : std::nullopt;
    }
    return std::nullopt;
  }

  // The centre of a split tip has no parents, and so stays on all levels.
  std::vector<Origin> origins_of_corners() const override {
    std::vector<int> node_at(n_vertices_);
    for (int cell = 0; cell < n_cells(); ++cell)
      for (int i = 0; i < reference.n_corners(); ++i)
        node_at[simplices_[cell].vertices[i]] = cells[cell].nodes[i];
    std::vector<Origin> origins(n_nodes());
    for (const auto &[vertex, generation, edge] : midpoints_)
      origins[node_at[vertex]] = {generation, {node_at[edge.first], node_at[edge.second]}};
    return origins;
  }

private:
  struct Midpoint {
    int vertex;
    int generation;
    Edge edge;
  };

  // Of the element's node i: the vertex at a corner as a pair of two, or else the ends of its edge.
  Edge vertices_at(const Simplex &simplex, int i) const {
    const int edge = i - reference.n_corners();
    return edge < 0 ? Edge(simplex.vertices[i], simplex.vertices[i])
                    : edge_between(simplex.vertices[simplex_edges[edge][0]],
                                   simplex.vertices[simplex_edges[edge][1]]);
  }

  Point in_coarse_cell(const Simplex &simplex, const Point &point) const {
    Point sum = Point::Zero();
    for (int i = 0; i < reference.n_corners(); ++i)
      sum += reference.weight(i, point) * simplex.corners[i];
    return sum;
  }

  Point position(const CoarseMesh &coarse, const Simplex &simplex, const Point &point) const {
    return coarse.position(simplex.coarse_cell, in_coarse_cell(simplex, point));
  }

  // Among diagonals of one length, rounding errors must not decide.
  const Children &inner_children(const CoarseMesh &coarse, const Simplex &simplex) const {
    const Children *best = children_around_diagonals().data();
    double shortest = HUGE_VAL;
    for (const Children &children : children_around_diagonals())
      if (const double length = (position(coarse, simplex, element_.node(children[0][0])) -
                                 position(coarse, simplex, element_.node(children[0][1])))
                                    .norm();
          length < 0.9999 * shortest) {
        shortest = length;
        best = &children;
      }
    return *best;
  }

  void refine(const CoarseMesh &coarse, int generation) {
    std::map<Edge, int> midpoints;
    std::vector<Simplex> all;
    for (const Simplex &parent : simplices_) {
      Children children = children_at_corners(reference.dim);
      if (reference.dim == 3)
        for (const std::array<int, 4> &child : inner_children(coarse, parent))
          children.push_back(child);
      for (const std::array<int, 4> &parent_nodes : children) {
        Simplex &child = all.emplace_back(parent);
        for (int i = 0; i < reference.n_corners(); ++i) {
          const Edge edge = vertices_at(parent, parent_nodes[i]);
          child.vertices[i] =
              edge.first == edge.second
                  ? edge.first
                  : midpoints.emplace(edge, n_vertices_ + midpoints.size()).first->second;
          child.corners[i] = in_coarse_cell(parent, element_.node(parent_nodes[i]));
        }
      }
    }
    for (const auto &[edge, vertex] : midpoints)
      midpoints_.push_back({vertex, generation, edge});
    n_vertices_ += static_cast<int>(midpoints.size());
    simplices_ = std::move(all);
  }

  void split_tips(const FaceNeighbours &faces, const Numbers &numbers) {
    std::set<Edge> on_rim;
    for (const Simplex &simplex : simplices_)
      for (int face = 0; face < reference.n_faces(); ++face)
        if (const std::optional<CoarseMesh::Face> whole = coarse_face(simplex, face)) {
          const std::vector<FaceOfCell> &sides = faces.at(*whole);
          if (sides.size() == 2 && numbers.region(sides[0].cell) == numbers.region(sides[1].cell))
            continue;
          for (int i = reference.n_corners(); i < element_.n_nodes(); ++i)
            if (element_.is_on_face(i, face))
              on_rim.insert(vertices_at(simplex, i));
        }
    std::vector<Simplex> all;
    for (const Simplex &simplex : simplices_) {
      bool is_tip = true;
      for (int i = reference.n_corners(); i < element_.n_nodes(); ++i)
        is_tip = is_tip && on_rim.count(vertices_at(simplex, i)) > 0;
      if (!is_tip) {
        all.push_back(simplex);
        continue;
      }
      for (int i = 0; i < reference.n_corners(); ++i) {
        all.push_back(simplex);
        all.back().vertices[i] = n_vertices_;
        all.back().corners[i] = in_coarse_cell(simplex, reference.centre());
      }
      ++n_vertices_;
    }
    simplices_ = std::move(all);
  }

  void number_cells_and_nodes(const CoarseMesh &coarse, const FaceNeighbours &faces,
                              const Numbers &numbers) {
    std::vector<std::pair<Point, int>> ordered(simplices_.size());
    for (int i = 0; i < static_cast<int>(ordered.size()); ++i)
      ordered[i] = {position(coarse, simplices_[i], reference.centre()), i};
    order_by_bisection(ordered.begin(), ordered.end());

    std::map<Edge, int> node_at;
    std::vector<Simplex> in_order;
    for (const auto &[centre, index] : ordered) {
      const Simplex &simplex = in_order.emplace_back(simplices_[index]);
      Cell cell{numbers.region(simplex.coarse_cell), {}, simplex.coarse_cell};
      for (int i = 0; i < element_.n_nodes(); ++i) {
        const auto [node, is_new] = node_at.emplace(vertices_at(simplex, i), n_nodes());
        if (is_new)
          nodes.push_back(position(coarse, simplex, element_.node(i)));
        cell.nodes.push_back(node->second);
      }
      for (int face = 0; face < reference.n_faces(); ++face)
        if (const auto whole = coarse_face(simplex, face); whole && faces.at(*whole).size() == 1)
          outer_faces.push_back({n_cells(), face, numbers.boundary(*whole)});
      cells.push_back(std::move(cell));
    }
    simplices_ = std::move(in_order);
  }

  // Halving and quartering are exact, so a corner on a coarse face is right on it.
  std::optional<CoarseMesh::Face> coarse_face(const Simplex &simplex, int face_number) const {
    for (int face = 0; face < reference.n_faces(); ++face) {
      bool lies_in_face = true;
      for (int i = 0; i < reference.n_corners(); ++i)
        lies_in_face =
            lies_in_face && (i == face_number || reference.is_on_face(simplex.corners[i], face));
      if (!lies_in_face)
        continue;
      std::vector<int> vertices = reference.corners_around(face);
      for (int &corner : vertices)
        corner = coarse_cells_[simplex.coarse_cell][corner];
      return make_face(vertices);
    }
    return std::nullopt;
  }

  std::optional<CoarseMesh::Face> coarse_face(int cell, int face_number) const override {
    return coarse_face(simplices_[cell], face_number);
  }

  Element element_;
  std::vector<CoarseMesh::Cell> coarse_cells_;
  int n_vertices_;
  std::vector<Midpoint> midpoints_;
  std::vector<Simplex> simplices_; // in the end, one for each of `cells`
};

} // namespace

std::unique_ptr<const FineMesh> refine_simplices(const CoarseMesh &coarse,
                                                 const FineMesh::Numbers &numbers, int refinements,
                                                 const Element &element) {
  return std::make_unique<SimplexMesh>(coarse, numbers, refinements, element);
}

} // namespace lrfsi
