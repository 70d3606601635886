#include "sweep/equations.h"

#include <lrfsi/sweep/parametric_problem.h>

namespace lrfsi {

std::vector<Field> ParametricProblem::fields() const {
  return {{"solution", index_range(0, rows().n_owned())}};
}

} // namespace lrfsi
