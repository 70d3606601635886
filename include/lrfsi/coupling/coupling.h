#pragma once

#include <lrfsi/linalg/dense.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

// Solves x = H(x), once for each time step, where H is known only by its values. A vector holds
// this rank's entries of each field, one field after the other. The residual is r = H(x) - x.

namespace lrfsi {

enum class CouplingMethod { subiteration, aitken, interface_gmres, iqn_ils, imvj };

/// For how long a method keeps what it has learnt of H.
enum class Reuse { none, within_step, across_steps };

/// What IMVJ keeps after each chunk of steps: all, nothing, a least-squares model or an SVD.
enum class ImvjRestart { none, rs_0, rs_ls, rs_svd };

/// The weight of a field: as given, 1 / |r|, 1 / (the sum of its shares of |r| in the step so far),
/// or 1 / |H(x)|.
enum class FieldScaling { constant, residual, residual_sum, value };

/// A column is dropped if what it adds to the newer ones is small beside all columns (QR1), or
/// beside itself (QR2).
enum class ColumnFilter { qr1, qr2 };

struct CouplingSettings {
  CouplingMethod method = CouplingMethod::interface_gmres;
  double tolerance = 1e-4; ///< the reduction of each field's first residual
  int max_evaluations = 300;
  Reuse reuse = Reuse::across_steps;
  FieldScaling scaling = FieldScaling::residual_sum;

  double relaxation = 1;         ///< of subiteration
  double first_relaxation = 0.1; ///< of Aitken, IQN-ILS and IMVJ while they know nothing

  int max_columns = 200; ///< of a least-squares problem

  // For IQN-ILS and IMVJ:
  ColumnFilter filter = ColumnFilter::qr2;
  double filter_threshold = 1e-3;

  // For Interface-GMRES:
  double inner_tolerance = 0.01; ///< kappa
  double probe_length = 1e-2;    ///< nu over the length of the residual

  int reused_steps = 30; ///< by IQN-ILS and RS-LS

  // For IMVJ:
  ImvjRestart restart = ImvjRestart::rs_svd;
  int chunk_size = 8;
  double svd_threshold = 1e-4; ///< relative to the largest singular value
};

struct InterfaceField {
  int n_owned = 0;   ///< may be none
  double weight = 1; ///< for the constant scaling

  /// How exactly H is computed. A residual below noise + relative_noise |H(x)| counts as zero.
  double noise = 0;
  double relative_noise = 1e-14;
};

struct CouplingReport {
  struct Residual {
    int evaluation;   ///< from 1
    double value;     ///< relative to the step's first, of the worst field
    bool is_estimate; ///< from the inner iteration of Interface-GMRES
  };

  int evaluations = 0;
  std::vector<Residual> residuals;
  double residual = 1; ///< the last true one
  int dimension = 0;   ///< how many directions the method holds after the step
  std::string failure; ///< empty if the step converged

  bool converged() const { return failure.empty(); }
};

class Accelerator;

class Coupling {
public:
  /// Called on all ranks together. Where it cannot be evaluated it throws RunError, on all of them.
  using Map = std::function<Vector(const Vector &)>;

  Coupling(const Communicator &communicator, std::vector<InterfaceField> fields,
           const CouplingSettings &settings);
  ~Coupling();

  /// One step, from the guess `x`. If it converges, the last evaluation of `map` was at the new
  /// `x`. If not, `x` stays as it was, and all that was learnt is forgotten.
  CouplingReport solve(const Map &map, Vector &x);

private:
  Communicator communicator_;
  std::vector<InterfaceField> fields_;
  CouplingSettings settings_;
  std::unique_ptr<Accelerator> accelerator_;
};

} // namespace lrfsi
