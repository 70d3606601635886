#pragma once

#include "linalg/direct/factors.h"

namespace lrfsi {

/// The sparse direct solver MUMPS, on all ranks. `pattern` has the owned rows, with global columns.
std::unique_ptr<Factors> make_mumps_factors(Factors::Precision precision, const RowPartition &rows,
                                            const CompressedRows &pattern);

} // namespace lrfsi
