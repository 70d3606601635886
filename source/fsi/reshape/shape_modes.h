#pragma once

#include "fsi/data/separation.h"
#include "fsi/setup/domain.h"

// Shapes as parameters. The keys Reshape move each node X of the mesh as drawn to
//
//   x = X + sum_m a_m(mu) w_m(X),
//
// with fixed modes w_m, and weights a_m that are among the coefficients of a sample. All shapes
// thus have the same unknowns, so that their solutions can share a basis. The residual works out
// the geometry of each sample as it goes (assembly/reshaped_sites.h), and is not affine in the a_m.
//
//   shape_modes.h    the modes and their weights, from the formulas by empirical interpolation
//   parts.h          the nodes that a Region or a Boundary moves
//   extension.h      how the other nodes follow them
//   guides.h         what keeps the other boundaries in place
//   tangles.h        the cells that a shape inverts
//   turning_slip.h   the normals of the slip walls that turn with the shape
//   solid_stage.h    a factorization of the solid for each shape

namespace lrfsi {

class ShapeModes {
public:
  /// The weights are the coefficients from `first_coefficient` on. `settings` must outlive it. All
  /// ranks call it together. Throws SettingError.
  ShapeModes(const RefinedDomain &domain, const FsiSettings &settings, int first_coefficient,
             const Communicator &communicator);
  ShapeModes(const ShapeModes &) = delete;
  ShapeModes &operator=(const ShapeModes &) = delete;

  /// Zero if nothing is reshaped.
  int size() const { return size_; }

  /// After the weights comes one more coefficient, by which the hydrostatic head shifts as a whole;
  /// see Hydrostatics::change_of_top.
  int first_coefficient() const { return first_coefficient_; }
  int head_coefficient() const { return first_coefficient_ + size_; }
  int end_coefficient() const { return size_ == 0 ? first_coefficient_ : head_coefficient() + 1; }

  Vector weights(const Trial &trial) const;
  std::vector<WeightFormula> weight_formulas() const;

  /// Coefficients that have the weights of `trial`, and are zero before them.
  Vector as_coefficients(const Trial &trial) const;

  /// (coordinate, mode)
  Eigen::Map<const Eigen::Matrix3Xd> at(int node) const { return {&modes_(0, node), 3, size_}; }

  /// (3 * mode + coordinate, node)
  const Matrix &table() const { return modes_; }

  bool moves(int node) const { return size_ > 0 && !modes_.col(node).isZero(0); }
  bool moves_any(const std::vector<int> &nodes) const;

  /// Coordinate k of x - X, for the `coefficients` of one sample or of eight.
  template <class T>
  T shift(int node, int k, const T *coefficients) const {
    T sum = 0.;
    for (int mode = 0; mode < size_; ++mode)
      sum += modes_(3 * mode + k, node) * coefficients[first_coefficient_ + mode];
    return sum;
  }

  /// The same for all nodes. It is empty if nothing is reshaped, and else needs `coefficients`.
  NodeShifts shifts(const double *coefficients) const;

  /// One component of a formula at a node, wherever the shape takes that.
  FormulaPoint formula_point(const FineMesh &mesh, int node, int component) const;

  /// Make `formula` see the reshaped places of `points`.
  void let_follow(CaseFormula &formula, const std::vector<FormulaPoint> &points) const;

  /// A stand-in for all keys Reshape together. It depends on all their parameters, so it can give
  /// and describe trials over the range of the shapes. Its value is zero, and it blames `key`.
  CaseFormula range_formula(const std::string &key) const;

  /// A few shapes that have every mode among them, even one that only a single sample needs.
  std::vector<Trial> trials() const;

  /// A place where a moved part drags along the edge of a boundary that should keep its form.
  const std::optional<Point> &dragged_boundary() const { return dragged_boundary_; }

private:
  void add_whole_mesh(const FineMesh &mesh);
  void add_parts(const RefinedDomain &domain, const Communicator &communicator);
  Matrix separate(const FineMesh &mesh, const CaseFormula &formula, const std::vector<int> &nodes);
  void append(const Matrix &more);

  const FsiSettings &settings_;
  int dim_;
  int first_coefficient_;
  int size_ = 0;
  std::vector<SeparatedFormula> formulas_;
  Matrix modes_;
  std::optional<Point> dragged_boundary_;
};

} // namespace lrfsi
