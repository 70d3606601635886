#include "base/memory.h"

#include "base/control_groups.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/runtime.h>

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

namespace lrfsi {
namespace {

// The ranks on this machine that give the same name.
int n_ranks_sharing(const Communicator &communicator, const std::string &name) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm sharing = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_split(machine, static_cast<int>(std::hash<std::string>()(name) % (1 << 30)), 0,
                 &sharing);
  const int count = Communicator(sharing).size();
  MPI_Comm_free(&sharing);
  MPI_Comm_free(&machine);
  return count;
}

double physical_share_mb(const Communicator &communicator) {
  const double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return bytes / (1 << 20) / n_ranks_sharing(communicator, "");
}

// What a container, a batch system or ulimit leaves to this rank.
double allowed_share_mb(const Communicator &communicator) {
  const GroupLimit limit = control_group_limit();
  double bytes = limit.bytes / n_ranks_sharing(communicator, limit.group);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
    if (rlimit own{}; getrlimit(resource, &own) == 0 && own.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(own.rlim_cur));
  return bytes / (1 << 20);
}

} // namespace

double total_memory_mb(const Communicator &communicator) {
  const double physical = physical_share_mb(communicator);
  return communicator.sum(std::min(physical, allowed_share_mb(communicator)));
}

void require_memory(const Communicator &communicator, double megabytes, const std::string &key,
                    const std::string &what, const std::string &remedy) {
  const double available = total_memory_mb(communicator);
  if (megabytes <= available)
    return;
  const bool is_limited = available < communicator.sum(physical_share_mb(communicator));
  throw SettingError(
      key, fmt::format("{} need about {:.3g} GB, but {} {:.3g} GB; {}", what, megabytes / 1024,
                       is_limited ? "the limit of this job, container or shell is" : "there are",
                       available / 1024, remedy));
}

void release_freed_memory() {
  malloc_trim(0);
}

} // namespace lrfsi
