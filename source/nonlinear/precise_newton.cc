#include "nonlinear/precise_newton.h"

#include "base/assertion.h"
#include "nonlinear/anderson.h"

#include <lrfsi/base/errors.h>

#include <algorithm>

namespace lrfsi {
namespace {

constexpr double full_accuracy = 1e-14;

// A correction this small that no longer shrinks is rounding error.
constexpr double stalling_accuracy = 1e-10;

} // namespace

PreciseNewton::Point PreciseNewton::point_at(Vector x, Vector residual) const {
  LRFSI_ASSERT(is_factorized_ && residual.size() == x.size());
  Vector correction = -apply_inverse(residual);
  const double length = column_norms(communicator_, correction, weights_)[0];
  const double size = column_norms(communicator_, x + correction, weights_)[0];
  if (!std::isfinite(length))
    throw RunError("the Newton correction is not finite");
  return {std::move(x), std::move(residual), std::move(correction),
          length > 0 ? length / std::max(size, length) : 0};
}

PreciseNewton::Point PreciseNewton::refactorized(Point point) {
  is_factorized_ = false;
  weights_ = factorize_at(point.x);
  is_factorized_ = true;
  return point_at(std::move(point.x), std::move(point.residual));
}

PreciseNewton::Point PreciseNewton::after_chord_steps(Point point, const Vector &target) {
  constexpr int steps_worth_a_factorization = 20;
  constexpr double least_contraction = 0.6;
  Anderson anderson;
  for (int step = 0; step < steps_worth_a_factorization && point.length > full_accuracy; ++step) {
    Vector products = anderson.record(point.x, point.correction, weights_);
    communicator_.sum_entries(products);
    Vector x(point.x.size());
    anderson.advance(products, x);
    try {
      Point next = point_at(x, residual(x) - target);
      if (next.length > least_contraction * point.length)
        break;
      point = std::move(next);
    } catch (const RunError &) {
      break;
    }
  }
  return point;
}

// Solve g(x) = target. A step with a new factorization is taken without a test of descent, since a
// linearized bending of a slender solid also stretches it, which raises the residual at first.
Vector PreciseNewton::solve_for(const Vector &target, const Vector &start, double accuracy) {
  constexpr int most_factorizations = 10;
  Point point{start, residual(start) - target, {}, 1};
  if (is_factorized_)
    point = after_chord_steps(point_at(start, point.residual), target);
  for (int count = 0; point.length > accuracy; ++count) {
    if (count == most_factorizations)
      throw RunError("Newton's method does not converge");
    point = refactorized(std::move(point));
    const Vector x = point.x + point.correction;
    point = after_chord_steps(point_at(x, residual(x) - target), target);
  }
  return point.x + point.correction;
}

// If need be, follow g(x) = (1 - t) g(start) from t = 0 to 1.
Vector PreciseNewton::solve(const Vector &start) {
  constexpr double least_increment = 1. / 64;
  constexpr int most_failures = 5;
  constexpr double accuracy_on_the_way = 1e-4;
  Vector x = start;
  Vector start_residual = Vector::Zero(start.size());
  int n_failures = 0;
  for (double t = 0, increment = 1; t < 1;) {
    const double next = std::min(t + increment, 1.);
    try {
      x = solve_for((1 - next) * start_residual, x,
                    next < 1 ? accuracy_on_the_way : stalling_accuracy);
      t = next;
      increment *= 2;
    } catch (const RunError &) {
      increment = (next - t) / 4;
      if (increment < least_increment || ++n_failures > most_failures)
        throw;
      is_factorized_ = false;
      start_residual = residual(start);
    }
  }
  return x;
}

} // namespace lrfsi
