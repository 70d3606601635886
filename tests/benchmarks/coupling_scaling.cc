// coupling-scaling N: IMVJ with RS-SVD on a cheap map with N unknowns. Prints the seconds, the
// megabytes that it added to the process, and the evaluations.

#include <lrfsi/base/runtime.h>
#include <lrfsi/base/timer.h>
#include <lrfsi/coupling/coupling.h>

#include <fmt/core.h>

#include <cstdlib>

int main(int argc, char **argv) {
  using namespace lrfsi;
  const Runtime runtime;
  const double megabytes_before = peak_memory_mb();
  const int n = argc == 2 ? std::atoi(argv[1]) : 100'000;
  const Eigen::ArrayXd place = Eigen::ArrayXd::LinSpaced(n, 0.5 / n, 1 - 0.5 / n);

  CouplingSettings settings;
  settings.method = CouplingMethod::imvj;
  Coupling coupling(Communicator(MPI_COMM_SELF), {{n}}, settings);
  Vector x = Vector::Zero(n);
  int evaluations = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < 3 * settings.chunk_size; ++step) {
    // An added mass that varies along the interface, so that the iteration is the same for any n.
    const Eigen::ArrayXd load = (6 * place - 0.3 * step).sin();
    const CouplingReport report =
        coupling.solve([&](const Vector &y) { return Vector(load - 3 * place * y.array()); }, x);
    if (!report.converged())
      return 1;
    evaluations += report.evaluations;
  }
  fmt::print("{} {} {}\n", seconds_since(start), peak_memory_mb() - megabytes_before, evaluations);
}
