#pragma once

#include "linalg/multigrid/v_cycle.h"

#include <map>

namespace lrfsi {

/// At an oblique slip wall, a row is the momentum along a tangent, or says that nothing moves along
/// the normal. The coarse levels add up the rows of different nodes, which makes sense only if
/// these mean the same. So the rows of such a node are turned back to the axes:
///
///   sum_t t (t . momentum) + s n (n . v) = 0,   with a stiffness s like that of its neighbours.
class ObliqueRows {
public:
  /// For the row with this `index` among the CycleRows.
  void add(int index, int n_components, const Eigen::Vector3d &direction, bool is_normal);

  /// After the cycle has got a new matrix.
  void turn_matrix(VCycle &cycle);

  void turn_right_hand_sides(CycleRow *b) const;

private:
  struct Frame {
    Eigen::MatrixXf tangents; // a column for each row, and zero for a normal one
    Eigen::MatrixXf normals;  // the reverse
    Eigen::MatrixXf turn;
  };

  std::map<int, Frame> frames_; // by local node
};

} // namespace lrfsi
