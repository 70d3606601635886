#pragma once

#include "fsi/setup/domain.h"

namespace lrfsi {

/// A subsection Region or Boundary that has the key Reshape.
struct ReshapedPart {
  std::string key;
  std::string formula;
  std::vector<int> nodes; ///< rising
};

/// The regions, and then the boundaries. Throws SettingError for one that has no node.
std::vector<ReshapedPart> find_reshaped_parts(const RefinedDomain &domain,
                                              const FsiSettings &settings);

} // namespace lrfsi
