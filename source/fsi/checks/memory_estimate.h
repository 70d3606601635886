#pragma once

#include "fsi/setup/domain.h"

namespace lrfsi {

/// The nodes of the refined mesh, but for those on half of its boundary.
double fewest_nodes(const Domain &domain, const FsiSettings &settings);

/// A sentence with the size that p2-p1 would have, if the mesh had to be split. Else it is empty.
std::string hint_at_simplices(const Domain &domain, const FsiSettings &settings);

/// What the samples and their results take on all ranks together.
double samples_megabytes(long n_samples, std::size_t n_outputs, const Communicator &communicator);

/// A query of a stored run needs no matrix and no factorization, until it has to solve for a point.
enum class Purpose { run, query, solve_in_query };

/// Throws SettingError if the unknowns, or the matrix entries on a rank, are too many to count.
void require_countable_mesh(const Domain &domain, const FsiSettings &settings, int n_ranks,
                            Purpose purpose = Purpose::run);

/// Beside a fluid, a stationary solid with up to this many unknowns is factorized even with
/// multigrid. It is usually slender, which is cheap for a direct solver and hard for multigrid.
constexpr int largest_direct_solid = 200'000;

/// The linear solver, and the peak memory on all ranks together. That comes from the sizes alone,
/// and is good to about a factor of two.
struct SolverPlan {
  Purpose purpose;
  bool uses_multigrid;
  double memory_mb;
  double direct_memory_mb;
  bool fits_direct_solver;
};

/// Throws SettingError if the memory is more than the ranks may use, if the mesh is not countable,
/// or if the settings ask for multigrid on a mesh that has no levels.
SolverPlan plan_solver(const Domain &domain, const FsiSettings &settings, long n_samples,
                       const Communicator &communicator, Purpose purpose = Purpose::run);

} // namespace lrfsi
