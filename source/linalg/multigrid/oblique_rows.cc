#include "linalg/multigrid/oblique_rows.h"

namespace lrfsi {

void ObliqueRows::add(int index, int n_components, const Eigen::Vector3d &direction,
                      bool is_normal) {
  const int n = n_components;
  Frame &frame = frames_[index / n];
  if (frame.tangents.size() == 0) {
    frame.tangents.setIdentity(n, n);
    frame.normals.setZero(n, n);
  }
  frame.tangents.col(index % n).setZero();
  for (int k = 0; k < std::min(n, 3); ++k)
    (is_normal ? frame.normals : frame.tangents)(k, index % n) = static_cast<float>(direction[k]);
}

void ObliqueRows::turn_matrix(VCycle &cycle) {
  for (auto &[node, frame] : frames_) {
    const Eigen::Index n = frame.tangents.rows();
    const Eigen::VectorXf is_oblique = frame.normals.rowwise().norm().cwiseSign();
    float stiffness = 0;
    for (const int other : cycle.neighbours(node))
      if (other != node && other < cycle.nodes().n_owned()) {
        const auto block = Eigen::MatrixXf::Map(cycle.block(other, node), n, n);
        stiffness += block.diagonal().cwiseAbs().cwiseProduct(is_oblique).maxCoeff();
      }
    frame.turn = frame.tangents + (stiffness > 0 ? stiffness : 1) * frame.normals;
  }
  for (const auto &[node, frame] : frames_)
    for (const int other : cycle.neighbours(node)) {
      auto block =
          Eigen::MatrixXf::Map(cycle.block(node, other), frame.turn.rows(), frame.turn.rows());
      block = frame.turn.lazyProduct(block).eval();
    }
}

void ObliqueRows::turn_right_hand_sides(CycleRow *b) const {
  for (const auto &[node, frame] : frames_) {
    const Eigen::Index n = frame.turn.rows();
    auto rows = Eigen::MatrixXf::Map(&b[node * n][0], CycleRow::n_columns, n);
    rows = rows.lazyProduct(frame.turn.transpose()).eval();
  }
}

} // namespace lrfsi
