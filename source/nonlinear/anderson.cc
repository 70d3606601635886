#include "nonlinear/anderson.h"

#include "base/assertion.h"
#include "base/lanes.h"

#include <lrfsi/linalg/decompositions.h>

namespace lrfsi {
namespace {

// The vectors are gone through in pieces that stay in the first cache.
constexpr int piece_length = 512;

// In double precision, and with as many partial sums as keep the SIMD units busy.
template <class A, class B>
double piece_product(const A *a, const B *b, int count) {
  constexpr int n_sums = 16;
  double sums[n_sums]{};
  int i = 0;
  for (; i + n_sums <= count; i += n_sums)
#pragma GCC unroll 1
    for (int k = 0; k < n_sums; ++k)
      sums[k] += static_cast<double>(a[i + k]) * b[i + k];
  for (; i < count; ++i)
    sums[0] += static_cast<double>(a[i]) * b[i];
  return (((sums[0] + sums[8]) + (sums[4] + sums[12])) +
          ((sums[2] + sums[10]) + (sums[6] + sums[14]))) +
         (((sums[1] + sums[9]) + (sums[5] + sums[13])) +
          ((sums[3] + sums[11]) + (sums[7] + sums[15])));
}

} // namespace

// The units are the lengths of the first f. Later differences are rarely many orders larger.
void Anderson::start(const VectorView &x, const VectorView &f, const Vector &weights) {
  const auto unit_for = [](double length) { return std::isnormal(length) ? length : 1; };
  image_unit_ = unit_for(f.norm());
  residual_unit_ = unit_for(weights.cwiseProduct(f).norm());
  last_image_ = x + f;
  last_residual_ = (1 / residual_unit_ * weights.cwiseProduct(f)).cast<float>();
  image_differences_.resize(x.size(), depth);
  residual_differences_.resize(x.size(), depth);
}

Vector Anderson::record(const VectorView &x, const VectorView &f, const Vector &weights) {
  LRFSI_ASSERT(f.size() == x.size() && weights.size() == x.size());
  LRFSI_ASSERT(n_differences_ < 0 || x.size() == last_image_.size());
  Vector products = Vector::Zero(n_products);
  if (++n_differences_ == 0) {
    start(x, f, weights);
    return products;
  }
  run_vectorized([&, per_image = 1 / image_unit_, per_residual = 1 / residual_unit_] {
    for (long first = 0; first < x.size(); first += piece_length) {
      const int count = static_cast<int>(std::min<long>(piece_length, x.size() - first));
      double *__restrict image = &last_image_[first];
      float *__restrict residual = &last_residual_[first];
      float *__restrict image_change = &image_differences_(first, newest());
      float *__restrict residual_change = &residual_differences_(first, newest());
      const double *iterate = x.data() + first;
      const double *step = f.data() + first;
      const double *weight = weights.data() + first;
#pragma GCC ivdep
      for (int i = 0; i < count; ++i) {
        const double new_image = iterate[i] + step[i];
        const double new_residual = per_residual * weight[i] * step[i];
        image_change[i] = static_cast<float>(per_image * (new_image - image[i]));
        residual_change[i] = static_cast<float>(new_residual - residual[i]);
        image[i] = new_image;
        residual[i] = static_cast<float>(new_residual);
      }
      for (int k = 0; k < n_stored(); ++k) {
        const float *earlier = &residual_differences_(first, k);
        products[k] += piece_product(earlier, &residual_differences_(first, newest()), count);
        products[depth + k] += piece_product(earlier, &last_residual_[first], count);
      }
    }
  });
  return residual_unit_ * residual_unit_ * products;
}

// gamma minimizes |f - dF gamma|, and the next iterate is (x + f) - dG gamma.
void Anderson::advance(const Vector &products, Eigen::Ref<Vector> x) {
  LRFSI_ASSERT(n_differences_ >= 0 && products.size() == n_products);
  const int n = n_stored();
  if (n == 0 || !products.allFinite()) {
    x = last_image_;
    return;
  }
  gram_.col(newest()).head(n) = products.head(n);
  gram_.row(newest()).head(n) = products.head(n);
  // (dF^T dF) gamma = dF^T f, with the columns of dF scaled to length one.
  const Vector lengths = gram_.diagonal().head(n).cwiseSqrt();
  const Vector scales = (lengths.array() > 0).select(lengths.cwiseInverse(), 0);
  const Matrix cosines = scales.asDiagonal() * gram_.topLeftCorner(n, n) * scales.asDiagonal();
  const Matrix scaled_gamma =
      least_squares(cosines, Vector(scales.cwiseProduct(products.segment(depth, n))), 1e-10);
  run_vectorized([&] {
    for (long first = 0; first < x.size(); first += piece_length) {
      const int count = static_cast<int>(std::min<long>(piece_length, x.size() - first));
      double change[piece_length]{};
      for (int k = 0; k < n; ++k) {
        const double factor = image_unit_ * scales[k] * scaled_gamma(k, 0);
        const float *difference = &image_differences_(first, k);
        for (int i = 0; i < count; ++i)
          change[i] += factor * difference[i];
      }
      const double *image = &last_image_[first];
      double *__restrict next = &x[first];
      for (int i = 0; i < count; ++i)
        next[i] = image[i] - change[i];
    }
  });
}

} // namespace lrfsi
