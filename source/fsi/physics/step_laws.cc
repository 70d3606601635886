#include "fsi/physics/make_laws.h"

namespace lrfsi {

Laws make_step_laws(int dim, const ModelSettings &model) {
  return make_laws<true>(dim, model);
}

} // namespace lrfsi
