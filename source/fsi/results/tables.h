#pragma once

#include <lrfsi/fsi/problem.h>
#include <lrfsi/sweep/sweep.h>

namespace lrfsi {

/// The lines of samples.csv. Those of history.csv have a time in front.
class SampleTable {
public:
  explicit SampleTable(const FsiProblem &problem, bool has_mesh_errors = false);

  std::string header() const;

  /// `mesh_errors` is (output, sample), if the table has them. They come last.
  std::string row(const SampleSet &samples, const SweepResult &result, int sample,
                  const Matrix &mesh_errors = {}) const;

  /// Young's modulus and Poisson's ratio follow the probes, if the solid was given by them. Then
  /// come the variables and the quantities.
  bool has_young_modulus;

private:
  int n_quantities() const;

  const FsiProblem &problem_;
  bool has_mesh_errors_;
};

} // namespace lrfsi
