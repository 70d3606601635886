#pragma once

#include "fsi/assembly/patches.h"
#include "linalg/compressed_rows.h"

namespace lrfsi {

/// The entries that the laws can fill. A prescribed row has only its diagonal.
SparsityPattern make_sparsity_pattern(const Patches &patches);

/// The same for the rows of some owned nodes. After the last owned node come the resistances.
CompressedRows find_row_patterns(const Patches &patches, const NodeRange &range);

} // namespace lrfsi
