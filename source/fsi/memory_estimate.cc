#include "fsi/memory_estimate.h"

#include <lrfsi/base/runtime.h>

namespace lrfsi {
namespace {

// Nested dissection gives an LU with N^(4/3) entries in 3D and N log N in 2D. The factors are
// fitted to runs of the built-in shapes.
double mesh_megabytes(int dim, double n_nodes, Elements elements) {
  const double flow_unknowns =
      n_nodes * (dim + (elements == Elements::taylor_hood ? std::pow(0.5, dim) : 1));
  const double neighbours = std::pow(elements == Elements::q1 ? 3 : 4, dim);
  const double matrix_entries = n_nodes * neighbours * (2 * dim + 1) * (dim + 1);
  const double lu_entries = dim == 3 ? 45 * std::pow(flow_unknowns, 4. / 3)
                                     : 12 * flow_unknowns * std::log2(flow_unknowns);
  const double block_entries = 600 * n_nodes * (2 * dim + 1);
  return (40 * matrix_entries + 12 * lu_entries + 8 * block_entries) / 1e6;
}

} // namespace

double require_enough_memory_mb(const Domain &domain, const FsiSettings &settings,
                                const Communicator &communicator) {
  constexpr double program_megabytes = 150;
  const int dim = domain.mesh.dim;
  const Elements elements = settings.model.elements;
  const double n_nodes =
      std::ldexp(static_cast<double>(domain.mesh.cells.size()),
                 dim * (settings.geometry.refinements + (elements == Elements::q1 ? 0 : 1)));
  const double for_mesh =
      mesh_megabytes(dim, n_nodes, elements) * (settings.time.end > 0 ? 0.8 : 0.6);
  const double numbers_a_sample =
      100 + (2. * dim + 1) * static_cast<double>(settings.output.probe_points.size());
  const double for_samples = communicator.size() * 8e-6 * numbers_a_sample *
                             static_cast<double>(settings.parameters.samples.cols());
  const double needed = communicator.size() * program_megabytes + for_mesh + for_samples;
  const double available = total_memory_mb(communicator);
  if (needed > available)
    throw SettingError(
        for_mesh > for_samples ? "Geometry/Refinements" : "Parameters/Shear modulus",
        fmt::format(
            "about {:.3g} unknowns and {} samples need about {:.3g} GB, but there are {:.3g} GB; "
            "use fewer refinements or samples, or more machines",
            n_nodes * (2 * dim + 1), settings.parameters.samples.cols(), needed / 1024,
            available / 1024));
  return needed;
}

} // namespace lrfsi
