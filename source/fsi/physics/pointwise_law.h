#pragma once

#include "fsi/physics/theta_scheme.h"

#include <Sacado_No_Kokkos.hpp>

namespace Sacado::Fad::Exp {

/// Sacado lacks this function.
template <class Storage>
GeneralFad<Storage> log1p(const GeneralFad<Storage> &x) {
  GeneralFad<Storage> result = log(1. + x);
  result.val() = std::log1p(x.val());
  return result;
}

} // namespace Sacado::Fad::Exp

namespace lrfsi {

/// The law of a weak form that is written once: on Lanes it gives residuals for eight samples,
/// and on Sacado's numbers the exact tangent.
template <int dim, class WeakForm, bool is_in_time>
class PointwiseLaw final : public Law {
public:
  explicit PointwiseLaw(const WeakForm &form) : form_(form) { find_structure(dim); }

  void apply(const Site *sites, int n_points, const Lanes *coefficients, const OldJets<Lanes> &old,
             Lanes *jets, Lanes &least_volume_ratio) const override {
    apply_at(sites, n_points, coefficients, old, jets, least_volume_ratio);
  }

  void apply(const BasicSite<Lanes> *sites, int n_points, const Lanes *coefficients,
             const OldJets<Lanes> &old, Lanes *jets, Lanes &least_volume_ratio) const override {
    apply_at(sites, n_points, coefficients, old, jets, least_volume_ratio);
  }

  double linearize(const Site &site, const double *coefficients, Linearization linearization,
                   const OldJets<double> &old, double *jets, double *tangent) const override {
    std::array<Dual, term::count> c;
    std::copy(coefficients, coefficients + term::count, c.begin());
    const State<dim, Dual> state =
        read_state<Dual>(site, [&](int j) { return Dual(n_jets, j, jets[j]); });
    const Flux<dim, Dual> flux = flux_of(
        state,
        linearization == Linearization::newton
            ? state
            : read_state<Dual>(site, [&](int j) { return Dual(jets[j]); }),
        old.step, [&](int j) { return Dual(old.jets[j]); }, site, c.data());
    std::array<Dual, n_jets> outputs;
    outputs.fill(Dual(0.));
    write_flux(site, flux, [&](int j) -> Dual & { return outputs[j]; });
    for (int output = 0; output < n_jets; ++output) {
      jets[output] = outputs[output].val();
      for (int input = 0; input < n_jets; ++input)
        tangent[output * max_jets + input] = outputs[output].fastAccessDx(input);
    }
    return flux.volume_ratio.val();
  }

private:
  static constexpr int n_jets = (2 * dim + 1) * (dim + 1);
  using Dual = Sacado::Fad::SFad<double, n_jets>;

  static constexpr int value(int component) { return component * (dim + 1); }
  static constexpr int derivative(int component, int k) { return value(component) + 1 + k; }

  template <class Real>
  void apply_at(const BasicSite<Real> *sites, int n_points, const Lanes *coefficients,
                const OldJets<Lanes> &old, Lanes *jets, Lanes &least_volume_ratio) const {
    run_vectorized([&] {
      for (int q = 0; q < n_points; ++q) {
        const auto jet = [&](int j) -> Lanes & { return jets[j * n_points + q]; };
        const State<dim, Lanes> state = read_state<Lanes>(sites[q], jet);
        const Flux<dim, Lanes> flux = flux_of(
            state, state, old.step, [&](int j) { return old.jets[j * n_points + q]; }, sites[q],
            coefficients);
        write_flux(sites[q], flux, jet);
        least_volume_ratio = min(least_volume_ratio, flux.volume_ratio);
      }
    });
  }

  template <class T, class Jet, class Real>
  Flux<dim, T> flux_of(const State<dim, T> &state, const State<dim, T> &lagged,
                       const TimeStep &step, const Jet &old_jet, const BasicSite<Real> &site,
                       const T *c) const {
    if constexpr (is_in_time)
      return theta_step(form_, state, lagged, read_state<T>(site, old_jet), step, site, c);
    else
      return form_(state, lagged, site, c);
  }

  template <class T, class Jet, class Real>
  static State<dim, T> read_state(const BasicSite<Real> &site, const Jet &jet) {
    const auto gradient = [&](int first_component) {
      return Mat<dim, T>::from([&](int i, int j) {
        T sum = jet(derivative(first_component + i, 0)) * site.inverse_jacobian[0][j];
        for (int k = 1; k < dim; ++k)
          sum += jet(derivative(first_component + i, k)) * site.inverse_jacobian[k][j];
        return sum;
      });
    };
    return {Vec<dim, T>::from([&](int i) { return jet(value(i)); }),
            Vec<dim, T>::from([&](int i) { return jet(value(dim + i)); }), gradient(0),
            gradient(dim), jet(value(2 * dim))};
  }

  template <class T, class Jet, class Real>
  static void write_flux(const BasicSite<Real> &site, const Flux<dim, T> &flux, const Jet &jet) {
    const auto weighted = Mat<dim, Real>::from(
        [&](int k, int j) { return site.weight * site.inverse_jacobian[k][j]; });
    const auto on_reference_cell = [&](const Vec<dim, T> &row, int k) {
      T sum = row[0] * weighted[k][0];
      for (int j = 1; j < dim; ++j)
        sum += row[j] * weighted[k][j];
      return sum;
    };
    for (int i = 0; i < dim; ++i) {
      jet(value(i)) = site.weight * flux.force[i];
      for (int k = 0; k < dim; ++k) {
        jet(derivative(i, k)) = on_reference_cell(flux.stress[i], k);
        jet(derivative(dim + i, k)) = on_reference_cell(flux.mesh_stress[i], k);
      }
    }
    jet(value(2 * dim)) = site.weight * flux.divergence;
  }

  WeakForm form_;
};

} // namespace lrfsi
