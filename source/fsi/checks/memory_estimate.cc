#include "fsi/checks/memory_estimate.h"

#include "base/index_limits.h"
#include "base/memory.h"
#include "fsi/physics/terms.h"
#include "fsi/setup/parameters.h"

#include <lrfsi/base/runtime.h>

namespace lrfsi {
namespace {

// Of a node, on average.
double n_neighbours(int dim, Elements elements) {
  if (elements == Elements::p2_p1)
    return dim == 2 ? 11.5 : 27;
  return std::pow(elements == Elements::q1 ? 3 : 4, dim);
}

SimplexCounts refined_counts(const Domain &domain, const FsiSettings &settings) {
  SimplexCounts counts = *domain.mesh.simplex_counts;
  for (int level = 0; level < settings.geometry.refinements; ++level)
    counts = counts.refined();
  return counts;
}

// The methods whose Jacobians multigrid can read in chunks. The others store whole matrices.
bool streams_jacobians(const FsiSettings &settings) {
  return settings.solver.method == SweepMethod::adaptive ||
         settings.solver.method == SweepMethod::per_sample;
}

// What one copy of the problem takes with each solver. The factors are fitted to runs of the
// examples.
struct MeshMemory {
  MeshMemory(const Domain &domain, const FsiSettings &settings) {
    const int dim = domain.mesh.dim;
    const Elements elements = settings.model.elements;
    const double n_nodes = fewest_nodes(domain, settings);
    const bool has_equal_order = elements == Elements::q1 || elements == Elements::q2;
    const double solid_part =
        static_cast<double>(std::count(domain.media.begin(), domain.media.end(), Medium::solid)) /
        static_cast<double>(domain.media.size());
    const double all_unknowns = n_nodes * (dim + (has_equal_order ? 1 : std::pow(0.5, dim)));
    flow_unknowns = (1 - solid_part) * all_unknowns;
    const double node_pairs = n_nodes * n_neighbours(dim, elements);
    const double matrix_bytes = 24 * node_pairs * (2 * dim + 1) * (dim + 1);
    const double block_bytes = 2900 * n_nodes * (2 * dim + 1);
    // Nested dissection gives an LU with N^(4/3) entries in 3D and N log N in 2D.
    const auto lu_bytes = [dim](double n) {
      return 7.2 * (dim == 3 ? 45 * std::pow(n, 4. / 3) : 12 * n * std::log2(n + 1));
    };
    const double megabytes_a_byte = settings.time.end > 0 ? 1.3e-6 : 1e-6;
    direct = megabytes_a_byte * (matrix_bytes + lu_bytes(all_unknowns) + block_bytes);
    // Multigrid has a matrix and its ILU for the flow and the mesh, an LU of linear elements, and
    // one of the solid. On a mesh that needs it, the blocks are narrower.
    const double coarsest = std::min(all_unknowns, domain.mesh.vertices.size() * (dim + 1.) + 5e4);
    const double solid =
        solid_part < 1 ? std::min<double>(solid_part * n_nodes * dim, largest_direct_solid) : 0;
    multigrid = megabytes_a_byte * (9 * node_pairs * (2 * dim * dim + 2 * dim + 1) +
                                    lu_bytes(coarsest) + lu_bytes(solid) + 0.85 * block_bytes +
                                    (streams_jacobians(settings) ? 0 : matrix_bytes));
  }

  double flow_unknowns;
  double direct;
  double multigrid;
};

// In 3D the direct solver is faster for the 38,000 unknowns of wall-3d's flow, and multigrid for
// the 280,000 of its next refinement. In time the solid is part of that stage, and if it is slender
// multigrid fails. So there it is chosen only for the memory.
bool chooses_multigrid(const Domain &domain, const FsiSettings &settings, const MeshMemory &memory,
                       bool fits_direct_solver) {
  const bool has_levels =
      settings.model.elements != Elements::q1 || settings.geometry.refinements > 0;
  if (settings.linear_solver == LinearSolver::multigrid && !has_levels)
    throw SettingError(
        "Solver/Linear solver",
        "multigrid needs a coarser level; refine the mesh, or use quadratic elements");
  if (settings.linear_solver != LinearSolver::automatic)
    return settings.linear_solver == LinearSolver::multigrid;
  const bool is_faster = domain.mesh.dim == 3 && memory.flow_unknowns > 150'000 &&
                         streams_jacobians(settings) &&
                         !(settings.time.end > 0 && domain.has(Medium::solid));
  return has_levels && (is_faster || (!fits_direct_solver && memory.multigrid < memory.direct));
}

// The mesh with its geometry, and the stored factors at a usual rank.
double query_megabytes(int dim, double n_nodes) {
  return 8e-6 * 150 * n_nodes * (2 * dim + 1);
}

std::string remedy_for_memory(Purpose purpose, int n_groups) {
  if (purpose == Purpose::run)
    return fmt::format("use fewer refinements{} or samples, or more machines",
                       n_groups > 1 ? ", groups" : "");
  return purpose == Purpose::query
             ? "use more memory or more machines"
             : "a point has to be solved for, so ask for a stored sample, or use more machines";
}

} // namespace

double fewest_nodes(const Domain &domain, const FsiSettings &settings) {
  if (domain.mesh.is_simplex)
    return refined_counts(domain, settings).refined().vertices;
  const int halvings =
      settings.geometry.refinements + (settings.model.elements == Elements::q1 ? 0 : 1);
  return std::ldexp(static_cast<double>(domain.mesh.cells.size()), domain.mesh.dim * halvings);
}

std::string hint_at_simplices(const Domain &domain, const FsiSettings &settings) {
  if (domain.mesh.is_simplex || !domain.mesh.simplex_counts)
    return "";
  const SimplexCounts counts = refined_counts(domain, settings);
  return fmt::format("Elements = p2-p1 would have about {:.0f} unknowns, on {:.0f} {}",
                     2 * domain.mesh.dim * (counts.vertices + counts.edges) + counts.vertices,
                     counts.cells(), ReferenceCell{domain.mesh.dim, true}.plural_name());
}

double samples_megabytes(long n_samples, std::size_t n_outputs, const Communicator &communicator) {
  const double numbers_a_sample = 100 + static_cast<double>(n_outputs);
  return communicator.size() * 8e-6 * numbers_a_sample * static_cast<double>(n_samples);
}

void require_countable_mesh(const Domain &domain, const FsiSettings &settings, int n_ranks,
                            Purpose purpose) {
  const int dim = domain.mesh.dim;
  const double n_nodes = fewest_nodes(domain, settings);
  // In every model, the rows of momentum see a vector at each neighbour.
  const double n_entries = n_nodes * n_neighbours(dim, settings.model.elements) * dim * dim;
  require_countable_matrix(n_nodes * 2 * dim, purpose == Purpose::query ? 0 : n_entries, n_ranks,
                           "Geometry/Refinements");
}

SolverPlan plan_solver(const Domain &domain, const FsiSettings &settings, long n_samples,
                       const Communicator &communicator, Purpose purpose) {
  constexpr double program_megabytes = 150;
  const int dim = domain.mesh.dim;
  const double n_nodes = fewest_nodes(domain, settings);
  const int n_groups =
      purpose == Purpose::run ? std::min(settings.solver.groups, communicator.size()) : 1;
  const double for_samples = samples_megabytes(n_samples,
                                               (2 * dim + 1) * settings.output.probe_points.size() +
                                                   4 * settings.parameters.variables.size() +
                                                   term::count * settings.regions.size(),
                                               communicator);
  const double for_rest = communicator.size() * program_megabytes + for_samples;
  const MeshMemory memory(domain, settings);
  const double with_direct = for_rest + n_groups * memory.direct;
  const bool fits_direct_solver = with_direct <= total_memory_mb(communicator);
  const bool uses_multigrid = chooses_multigrid(domain, settings, memory, fits_direct_solver);
  const double for_mesh = purpose == Purpose::query
                              ? query_megabytes(dim, n_nodes)
                              : n_groups * (uses_multigrid ? memory.multigrid : memory.direct);
  const double needed = for_rest + for_mesh;
  const std::string hint = purpose == Purpose::run ? hint_at_simplices(domain, settings) : "";
  require_memory(
      communicator, needed,
      for_mesh > for_samples ? "Geometry/Refinements" : key_of_most_samples(settings.parameters),
      fmt::format("{:.3g} unknowns{} and {} samples", n_nodes * (2 * dim + 1),
                  n_groups > 1 ? fmt::format(" in each of {} groups", n_groups) : "", n_samples),
      remedy_for_memory(purpose, n_groups) + (hint.empty() ? "" : ". " + hint));
  require_countable_mesh(domain, settings, communicator.size() / n_groups, purpose);
  return {purpose, uses_multigrid, needed, with_direct, fits_direct_solver};
}

} // namespace lrfsi
