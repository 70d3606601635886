#pragma once

#include "support/helpers.h"

#include <lrfsi/fsi/problem.h>

namespace lrfsi::test {

using Keys = std::vector<std::pair<std::string, std::string>>;

FsiSettings settings_from(const Keys &keys);

/// A UCD file of the unit square or cube, with n cells a side, in region 1 and with boundary 0.
std::string unit_box(int dim, int n);

} // namespace lrfsi::test
