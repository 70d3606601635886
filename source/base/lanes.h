#pragma once

#include <cmath>
#include <cstring>

namespace lrfsi {

constexpr int n_lanes = 8;

namespace simd {

#ifdef LRFSI_AVX512
using Register [[gnu::vector_size(n_lanes * sizeof(double))]] = double;

inline void set_lane(Register &values, int lane, double value) {
  values[lane] = value;
}
inline void lower_to(Register &a, const Register &b) {
  a = a < b ? a : b;
}
#else
// GCC keeps a vector that is wider than the processor's in memory, which is several times slower.
struct Register {
  using Half [[gnu::vector_size(n_lanes / 2 * sizeof(double))]] = double;
  Half low;
  Half high;

  double operator[](int lane) const {
    double value = 0;
    std::memcpy(&value, reinterpret_cast<const char *>(this) + lane * sizeof(double),
                sizeof(double));
    return value;
  }
  Register operator-() const { return {-low, -high}; }
  Register operator+(const Register &b) const { return {low + b.low, high + b.high}; }
  Register operator-(const Register &b) const { return {low - b.low, high - b.high}; }
  Register operator*(const Register &b) const { return {low * b.low, high * b.high}; }
  Register operator/(const Register &b) const { return {low / b.low, high / b.high}; }
  Register operator*(double b) const { return {low * b, high * b}; }
  friend Register operator*(double a, const Register &b) { return b * a; }
  friend Register operator-(double a, const Register &b) { return {a - b.low, a - b.high}; }
};

inline void set_lane(Register &values, int lane, double value) {
  std::memcpy(reinterpret_cast<char *>(&values) + lane * sizeof(double), &value, sizeof(double));
}
inline void lower_to(Register &a, const Register &b) {
  a = {a.low < b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
}
#endif

} // namespace simd

/// One number for each of eight samples, with the arithmetic of a double.
struct alignas(n_lanes * sizeof(double)) Lanes {
  using Register = simd::Register;
  Register values;

  Lanes() = default;
  Lanes(double all) : values(all - Register{}) {} // NOLINT(google-explicit-constructor)
  explicit Lanes(const Register &each) : values(each) {}

  double operator[](int lane) const { return values[lane]; }
  void set(int lane, double value) { simd::set_lane(values, lane, value); }

  friend Lanes operator-(const Lanes &a) { return Lanes(-a.values); }
  friend Lanes operator+(const Lanes &a, const Lanes &b) { return Lanes(a.values + b.values); }
  friend Lanes operator-(const Lanes &a, const Lanes &b) { return Lanes(a.values - b.values); }
  friend Lanes operator*(const Lanes &a, const Lanes &b) { return Lanes(a.values * b.values); }
  friend Lanes operator/(const Lanes &a, const Lanes &b) { return Lanes(a.values / b.values); }
  friend Lanes operator*(double a, const Lanes &b) { return Lanes(a * b.values); }
  friend Lanes operator*(const Lanes &a, double b) { return Lanes(a.values * b); }
  Lanes &operator+=(const Lanes &b) { return *this = *this + b; }
  Lanes &operator-=(const Lanes &b) { return *this = *this - b; }

  friend Lanes min(const Lanes &a, const Lanes &b) {
    Lanes least = a;
    simd::lower_to(least.values, b.values);
    return least;
  }

  friend Lanes sqrt(Lanes a) {
    for (int lane = 0; lane < n_lanes; ++lane)
      a.set(lane, std::sqrt(a[lane]));
    return a;
  }

  friend Lanes log1p(Lanes a) {
    for (int lane = 0; lane < n_lanes; ++lane)
      a.set(lane, std::log1p(a[lane]));
    return a;
  }
};

/// Swap lane j of square[i] with lane i of square[j].
inline void transpose(Lanes (&square)[n_lanes]) {
#ifdef LRFSI_AVX512
  // Each round interleaves the upper half of the rows with the lower half.
#pragma GCC unroll 3
  for (int round = 0; round < 3; ++round) {
    Lanes mixed[n_lanes];
#pragma GCC unroll 4
    for (long i = 0; i < n_lanes / 2; ++i) {
      const simd::Register a = square[i].values;
      const simd::Register b = square[i + n_lanes / 2].values;
      mixed[2 * i].values = __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
      mixed[2 * i + 1].values = __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
    }
#pragma GCC unroll 8
    for (int i = 0; i < n_lanes; ++i)
      square[i] = mixed[i];
  }
#else
  for (int i = 0; i < n_lanes; ++i)
    for (int j = 0; j < i; ++j) {
      const double lower = square[i][j];
      square[i].set(j, square[j][i]);
      square[j].set(i, lower);
    }
#endif
}

namespace simd {

template <class Kernel>
[[gnu::flatten]] void run_baseline(const Kernel &kernel) {
  kernel();
}

#ifdef __x86_64__
template <class Kernel>
[[gnu::flatten, gnu::target("avx2,fma")]] void run_avx2(const Kernel &kernel) {
  kernel();
}

#endif

#ifdef LRFSI_AVX512
template <class Kernel>
[[gnu::flatten, gnu::target("avx512f,avx512dq,fma")]] void run_avx512(const Kernel &kernel) {
  kernel();
}
#endif

} // namespace simd

/// Run `kernel`, with all that it calls inlined, as compiled for this processor's widest vectors.
/// The rest of the program stays portable, and no unit needs flags of its own.
template <class Kernel>
void run_vectorized(const Kernel &kernel) {
#ifdef __SANITIZE_ADDRESS__
  kernel(); // with all checks inlined, a law takes too long to compile
#else
#ifdef LRFSI_AVX512
  if (__builtin_cpu_supports("avx512dq"))
    return simd::run_avx512(kernel);
#endif
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return simd::run_avx2(kernel);
#endif
  simd::run_baseline(kernel);
#endif
}

} // namespace lrfsi
