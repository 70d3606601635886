#pragma once

#include "output/hdf5.h"

#include <lrfsi/fsi/problem.h>

// The part of solution.h5 that describes the case; see doc/results.md. A checkpoint starts with the
// same.

namespace lrfsi {

struct CaseRecord {
  std::string name;
  std::string parameters;                                  ///< the text of parameters.prm
  std::vector<std::pair<std::string, std::string>> values; ///< the same by key
  const FsiSettings &settings;
  const FsiProblem &problem;

  double stored_size() const;
  void write(const Hdf5Group &file) const;
};

/// The complete settings that a file was made with. No other file is read.
void read_settings(const Hdf5Group &file, ParameterTable &keys, FsiSettings &settings);

/// The formulas of the Dirichlet weights at a time, into the group of a step.
void write_dirichlet_weights(const Hdf5Group &step, const FsiProblem &problem,
                             const Evolution &evolution);

/// Put the rows of `outputs`, which are in the order of the file's names, into that of `problem`.
/// One that the file lacks is not a number.
void match_outputs(const Hdf5Group &file, const FsiProblem &problem, Matrix &outputs);

/// Whether a file was made on the nodes of `problem`.
bool has_nodes_of(const Hdf5Group &file, const FsiProblem &problem);

/// The name of a step's group in "steps". A stationary result is step 0.
std::string step_name(int step);

} // namespace lrfsi
