#pragma once

#include "io/output_folder.h"

#include <nlohmann/json.hpp>

namespace lrfsi {

/// Write summary.json: the format number, `entries`, and the time and memory that the run took.
void write_summary(const OutputFolder &folder, const nlohmann::ordered_json &entries);

} // namespace lrfsi
