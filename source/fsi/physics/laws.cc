#include "fsi/physics/fluid.h"
#include "fsi/physics/materials/neo_hookean.h"
#include "fsi/physics/materials/st_venant_kirchhoff.h"
#include "fsi/physics/pointwise_law.h"
#include "fsi/physics/solid.h"

#include <tuple>

namespace lrfsi {
namespace {

// To offer a new material, name it here.
using Materials =
    std::tuple<LinearMaterial, GreenStrainMaterial, StVenantKirchhoffMaterial, NeoHookeanMaterial>;

template <class Visitor>
void for_each_material(const Visitor &visit) {
  std::apply([&](auto... material) { (visit(material), ...); }, Materials());
}

template <class WeakForm>
std::unique_ptr<const Law> make_law(int dim, const WeakForm &form) {
  if (dim == 2)
    return std::make_unique<PointwiseLaw<2, WeakForm>>(form);
  return std::make_unique<PointwiseLaw<3, WeakForm>>(form);
}

template <template <int, class> class Map>
Laws make_fluid_laws(int dim, const ModelSettings &model) {
  const Fluid<Map> fluid{model.fluid == FluidModel::navier_stokes,
                         model.mesh_motion == MeshMotion::stiffened};
  return {make_law(dim, fluid), make_law(dim, Outflow<Map>()), nullptr};
}

} // namespace

Laws make_laws(int dim, const ModelSettings &model) {
  Laws laws = model.domain == DomainModel::ale ? make_fluid_laws<MovingDomain>(dim, model)
                                               : make_fluid_laws<FixedDomain>(dim, model);
  for_each_material([&](auto material) {
    if (model.solid == material.name)
      laws.solid = make_law(dim, Solid<decltype(material)>());
  });
  if (!laws.solid)
    throw SettingError("Model/Solid", "there is no material " + model.solid);
  return laws;
}

std::vector<std::string> material_names() {
  std::vector<std::string> names;
  for_each_material([&](auto material) { names.emplace_back(material.name); });
  return names;
}

} // namespace lrfsi
