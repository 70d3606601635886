#include "fsi/physics/make_laws.h"

namespace lrfsi {

Laws make_stationary_laws(int dim, const ModelSettings &model) {
  return make_laws<false>(dim, model);
}

} // namespace lrfsi
