#pragma once

#include "linalg/direct/factors.h"

namespace lrfsi {

/// A multifrontal LU for one rank, on all its threads. `pattern` must outlive the result.
std::unique_ptr<Factors> make_multifrontal_factors(Factors::Precision precision,
                                                   const CompressedRows &pattern);

} // namespace lrfsi
