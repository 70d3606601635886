#pragma once

#include "panel/panel.h"

#include <lrfsi/coupling/coupling.h>
#include <lrfsi/fsi/settings.h>

// What a parameter file of step-partitioned says. `--print-parameters` describes each key.

namespace lrfsi {

enum class ProblemType { beam, string, fsi };

/// Whether the structure takes the load that the fluid has just given, so that the displacement is
/// the only unknown, or both start from the last iterate and the load is an unknown too.
enum class CouplingScheme { serial, parallel };

struct PartitionedSettings {
  ProblemType type = ProblemType::beam;
  PanelSettings panel;
  std::filesystem::path case_file;
  TimeSettings time{2.5, 0.05};
  CouplingSettings coupling;
  CouplingScheme scheme = CouplingScheme::serial;
  double load_weight = 1;
  int output_interval = 0;
  bool report = true;
};

void declare_keys(ParameterTable &table, PartitionedSettings &settings);

} // namespace lrfsi
