#pragma once

#include "fsi/physics/fluid.h"
#include "fsi/physics/materials/all.h"
#include "fsi/physics/pointwise_law.h"
#include "fsi/physics/solid.h"
#include "fsi/physics/surface_loads.h"

// Each of the two instances takes long to compile, and so has a unit of its own.

namespace lrfsi {

template <bool is_in_time>
Laws make_laws(int dim, const ModelSettings &model) {
  const auto law_of = [dim](auto form) -> std::unique_ptr<const Law> {
    if (dim == 2)
      return std::make_unique<PointwiseLaw<2, decltype(form), is_in_time>>(form);
    return std::make_unique<PointwiseLaw<3, decltype(form), is_in_time>>(form);
  };
  const bool has_convection = model.fluid == FluidModel::navier_stokes;
  const bool has_elastic_mesh = model.mesh_motion == MeshMotion::stiffened;
  Laws laws;
  if (model.domain == DomainModel::ale) {
    laws.fluid = law_of(Fluid<MovingDomain>{has_convection, has_elastic_mesh});
    laws.outflow = law_of(Outflow<MovingDomain>());
    laws.wall_traction = law_of(WallTraction<MovingDomain>{{}, 1});
    laws.slip_traction = law_of(WallTraction<MovingDomain>{{}, 0});
  } else {
    laws.fluid = law_of(Fluid<FixedDomain>{has_convection, has_elastic_mesh});
    laws.outflow = law_of(Outflow<FixedDomain>());
    laws.wall_traction = law_of(WallTraction<FixedDomain>{{}, 1});
    laws.slip_traction = law_of(WallTraction<FixedDomain>{{}, 0});
  }
  laws.follower_pressure = law_of(PressureLoad<MovingDomain>());
  laws.fixed_pressure = law_of(PressureLoad<FixedDomain>());
  laws.traction = law_of(Traction());
  laws.spring = law_of(Support<false>());
  laws.damper = law_of(Support<true>());
  laws.head_in_cell = law_of(HeadInCell());
  laws.head_on_rim = law_of(HeadOnRim());
  for_each_material(
      [&](auto material) { laws.solids[material.name] = law_of(Solid<decltype(material)>()); });
  if (laws.solids.count(model.solid) == 0)
    throw SettingError("Model/Solid", "there is no material " + model.solid);
  return laws;
}

} // namespace lrfsi
