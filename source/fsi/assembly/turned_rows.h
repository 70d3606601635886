#pragma once

#include "fsi/assembly/unknowns.h"

#include <lrfsi/linalg/sparse_matrix.h>

namespace lrfsi {

/// The rows of v or u at a slip wall that turns with the shape. They are first assembled as if
/// there were no wall, to r. With the projector N on the sample's own normals, they then become
///
///   (I - N) r + s N x,
///
/// which is zero only if the tangential part of r is, and the normal part of the unknowns x. The
/// stiffness s is like that of r. Unlike a frame of tangents, this is smooth in the shape.
class TurnedRows {
public:
  /// All arguments must outlive it.
  TurnedRows(const RefinedDomain &domain, const Unknowns &unknowns, const Halo &halo,
             const TurningSlipWalls &walls);

  /// `x` has the states with their halo.
  void turn_residuals(const MatrixView &x, const Matrix &coefficients, Media media,
                      Matrix &residuals) const;

  /// `a` has the owned rows from `first` to `end` - 1.
  void turn_jacobian(const Vector &coefficients, Media media, int first, int end,
                     const SparseMatrix::Rows<double> &a) const;

private:
  struct Rows {
    int node;
    int first; ///< counted from the first owned row
    int slot;  ///< of x in the halo
    bool is_solid;
    int coefficient; ///< times `size`, it is s
    double size;

    double stiffness(const double *coefficients, Media media) const {
      return is_solid && media == Media::fluid ? 0 : size * coefficients[coefficient];
    }
  };

  const TurningSlipWalls &walls_;
  int dim_;
  std::vector<Rows> rows_;
};

} // namespace lrfsi
