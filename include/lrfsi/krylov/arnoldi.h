#pragma once

#include <lrfsi/krylov/control.h>
#include <lrfsi/linalg/decompositions.h>

#include <vector>

namespace lrfsi {

/// Modified Gram-Schmidt: makes `w` orthogonal to `basis`, and gives `hessenberg` the column of its
/// coordinates. Returns the last of these, the length that `w` is left with.
template <class Space, class Element>
double orthogonalize(const Space &space, const std::vector<Element> &basis, Element &w,
                     Matrix &hessenberg) {
  const Eigen::Index k = hessenberg.cols();
  hessenberg.conservativeResizeLike(Matrix::Zero(k + 2, k + 1));
  for (int i = 0; i <= k; ++i) {
    hessenberg(i, k) = space.dot(basis[i], w);
    space.axpy(w, -hessenberg(i, k), basis[i]);
  }
  space.truncate_direction(w);
  return hessenberg(k + 1, k) = norm(space, w);
}

/// An orthonormal Krylov basis V with P^-1 A V_k = V_{k+1} H.
template <class Space>
class Arnoldi {
public:
  using Element = typename Space::Element;

  Arnoldi(const LinearSystem<Space> &system, Element start)
      : system_(system), start_norm_(norm(system.space, start)) {
    system_.space.scale(start, 1 / start_norm_);
    basis_.push_back(std::move(start));
  }

  int n_steps() const { return static_cast<int>(hessenberg_.cols()); }
  const Matrix &hessenberg() const { return hessenberg_; }
  /// The y that minimizes |start - P^-1 A V y|, and that norm for any y.
  Vector minimal_residual_coordinates() const {
    return least_squares(hessenberg_, start_coordinates());
  }
  double residual_norm(const Vector &y) const {
    return (start_coordinates() - hessenberg_ * y).norm();
  }

  /// x += V y
  void add_combination(const Vector &y, Element &x) const {
    for (int i = 0; i < y.size(); ++i)
      system_.space.axpy(x, y[i], basis_[i]);
  }

  /// Take one step. Returns false if the space is invariant, so that none can follow.
  bool extend() {
    const Space &space = system_.space;
    const int k = n_steps();
    Element w = system_.preconditioned_image(basis_[k]);
    const double length = orthogonalize(space, basis_, w, hessenberg_);
    if (!(length > 1e-12 * hessenberg_.col(k).norm()))
      return false;
    space.scale(w, 1 / length);
    basis_.push_back(std::move(w));
    return true;
  }

private:
  Vector start_coordinates() const { return start_norm_ * Vector::Unit(hessenberg_.rows(), 0); }

  const LinearSystem<Space> &system_;
  double start_norm_;
  std::vector<Element> basis_;
  Matrix hessenberg_;
};

/// Estimates of the outer eigenvalues of P^-1 A, from the Krylov space of the right-hand side.
template <class Space>
std::vector<std::complex<double>> ritz_values(const LinearSystem<Space> &system, int n_steps) {
  auto start = system.precondition(system.right_hand_side);
  system.space.truncate_direction(start);
  Arnoldi<Space> arnoldi(system, std::move(start));
  // Once the space holds the solution, the basis loses its orthogonality and spurious values
  // appear.
  const auto is_exhausted = [&] {
    return arnoldi.residual_norm(arnoldi.minimal_residual_coordinates()) <
           1e-10 * arnoldi.residual_norm(Vector::Zero(arnoldi.n_steps()));
  };
  while (arnoldi.extend() && arnoldi.n_steps() < n_steps && !is_exhausted()) {
  }
  return eigenvalues(arnoldi.hessenberg().topRows(arnoldi.n_steps()));
}

} // namespace lrfsi
