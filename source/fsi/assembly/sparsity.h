#pragma once

#include "fsi/assembly/patches.h"

namespace lrfsi {

/// The entries that the laws can fill. A prescribed row has only its diagonal.
SparsityPattern make_sparsity_pattern(const Patches &patches);

} // namespace lrfsi
