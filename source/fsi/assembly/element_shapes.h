#pragma once

#include "fsi/assembly/simplex_shapes.h"
#include "fsi/assembly/sum_factorization.h"

namespace lrfsi {

/// Kernel<dim, Shapes, PressureShapes>::run, for the shape functions of `element`.
template <template <int, class, class> class Kernel, int dim = 2>
auto kernel_for(const Element &element) {
  using Q1 = SumFactorization<dim, 2, 2>;
  using Q2 = SumFactorization<dim, 3, 3>;
  if constexpr (dim == 2)
    if (element.dim() == 3)
      return kernel_for<Kernel, 3>(element);
  if (element.reference().is_simplex)
    return &Kernel<dim, SimplexShapes<dim, 2>, SimplexShapes<dim, 1>>::run;
  if (element.degree() == 1)
    return &Kernel<dim, Q1, Q1>::run;
  return element.pressure_degree() == 1 ? &Kernel<dim, Q2, SumFactorization<dim, 2, 3>>::run
                                        : &Kernel<dim, Q2, Q2>::run;
}

} // namespace lrfsi
