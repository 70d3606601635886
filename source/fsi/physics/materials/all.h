#pragma once

#include "fsi/physics/materials/neo_hookean.h"
#include "fsi/physics/materials/st_venant_kirchhoff.h"

#include <string>
#include <vector>

namespace lrfsi {

/// To offer a new material, name it here.
template <class Visitor>
void for_each_material(const Visitor &visit) {
  visit(LinearMaterial());
  visit(GreenStrainMaterial());
  visit(StVenantKirchhoffMaterial());
  visit(NeoHookeanMaterial());
}

/// The choices for the key Solid.
inline std::vector<std::string> material_names() {
  std::vector<std::string> names;
  for_each_material([&](auto material) { names.emplace_back(material.name); });
  return names;
}

} // namespace lrfsi
