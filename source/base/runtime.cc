#include <lrfsi/base/runtime.h>
#include <lrfsi/base/threads.h>

#include <malloc.h>
#include <sys/resource.h>

#include <cstdlib>

namespace lrfsi {
namespace {

bool started_by_mpi_launcher() {
  return std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr ||
         std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
}

// A lone process needs no daemon and no network; looking for them costs Open MPI up to a second.
void skip_mpi_network_probing() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

// Tall blocks come and go all the time. Freshly mapped, each would fault in all of its pages.
void keep_freed_blocks() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_TOP_PAD, 16 << 20); // the heap grows by whole huge pages; see steps/huge_pages.cc
}

} // namespace

Runtime::Runtime() {
  int running = 0;
  MPI_Initialized(&running);
  if (running == 0) {
    if (!started_by_mpi_launcher())
      skip_mpi_network_probing();
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    owns_mpi_ = true;
  }
  set_n_threads(Communicator().size() > 1 ? 1 : n_threads());
  keep_freed_blocks();
}

Runtime::~Runtime() {
  if (owns_mpi_)
    MPI_Finalize();
}

std::string_view version() {
  return LRFSI_VERSION;
}

std::filesystem::path sibling_program(std::string_view name) {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown).replace_filename(name);
}

double peak_memory_mb() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

} // namespace lrfsi
