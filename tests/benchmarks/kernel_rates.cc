// The rate of each kernel on the q2 mesh of wall-3d with 66,759 unknowns, beside that of dgemm.
// Given parameter files, it prints instead the nanoseconds that a residual of each takes an
// unknown.

#include "fsi/physics/fluid.h"
#include "sweep/solvers/factorized_jacobian.h"

#include <lrfsi/base/runtime.h>
#include <lrfsi/base/timer.h>
#include <lrfsi/fsi/problem.h>

#include <fmt/core.h>

namespace lrfsi {
namespace {

struct Counted {
  static inline int operations = 0;

  Counted() = default;
  Counted(double /*value*/) {} // NOLINT(google-explicit-constructor)

  static Counted count() {
    ++operations;
    return {};
  }
  Counted operator-() const { return {}; }
  Counted operator+=(Counted /*other*/) { return count(); }
  friend Counted operator+(Counted /*a*/, Counted /*b*/) { return count(); }
  friend Counted operator-(Counted /*a*/, Counted /*b*/) { return count(); }
  friend Counted operator*(Counted /*a*/, Counted /*b*/) { return count(); }
  friend Counted operator/(Counted /*a*/, Counted /*b*/) { return count(); }
};

double residual_operations_of_a_cell() {
  const std::array<Counted, term::count> c;
  Fluid<MovingDomain>{true, false}(State<3, Counted>(), State<3, Counted>(), Site{}, c.data());
  const int sweeps = 2 * (6 * 6 + 3); // there and back: six for each of v and u, three for p
  const int geometry = 2 * 18 * 5;
  return 27. * (5 * sweeps + geometry + Counted::operations + 2 * 27);
}

double best_rate(double operations, const std::function<void()> &kernel) {
  double best = 0;
  for (int repeat = 0; repeat < 4; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    kernel();
    best = std::max(best, operations / seconds_since(start) / 1e9);
  }
  return best;
}

void measure() {
  FsiSettings settings;
  settings.model.elements = Elements::q2;
  complete(settings, ParameterTable());
  const FsiProblem problem(settings);
  const Equations equations(problem);
  const int n = equations.n_owned();
  constexpr int width = 32;
  constexpr int rank = 48;
  const Batch batch = equations.prepare(settings.parameters.samples.replicate(1, width));
  const Matrix states = equations.rest_states(batch.dirichlet_weights);
  const SparseMatrix jacobian = equations.jacobian(states.col(0), batch.subset({0}));
  StagedSolver lu(problem.stages());
  lu.factorize(jacobian);
  const Matrix square = Matrix::Random(3000, 3000);
  const LowRankMatrix x{Matrix::Random(n, rank), Matrix::Random(width, rank)};

  const double dgemm = best_rate(2 * std::pow(3000., 3), [&] { Matrix(square * square); });
  const auto show = [&](const char *name, double operations, const std::function<void()> &kernel) {
    const double rate = best_rate(operations, kernel);
    fmt::print("  {:<44}{:>7.1f} GFlop/s {:>4.0f}% of dgemm {:>8.1f} ms\n", name, rate,
               100 * rate / dgemm, operations / rate / 1e6);
  };
  fmt::print("  {:<44}{:>7.1f} GFlop/s\n", "dgemm", dgemm);
  show("32 columns from factors of rank 48", 2. * n * rank * width, [&] { x.columns(0, width); });
  show("QR of 48 columns", 2. * n * rank * rank,
       [&] { triangular_factor(Communicator(), x.left); });
  show("32 ALE residuals", 1024 * width * residual_operations_of_a_cell(),
       [&] { problem.evaluate(states, batch.coefficients); });
  show("Jacobian times 32 columns", 2. * jacobian.n_owned_entries() * width,
       [&] { Matrix(jacobian * states); });
  show("factorization (single precision)", lu.size().operations, [&] { lu.factorize(jacobian); });
  show("solve for 32 columns (single precision)", 2 * lu.size().entries * width,
       [&] { lu.solve(x.left.leftCols(width)); });
  show("solve for 1 column (single precision)", 2 * lu.size().entries,
       [&] { lu.solve(x.left.leftCols(1)); });
}

// Computes 32 residuals of a case, and returns the nanoseconds that one took for each unknown.
std::function<double()> residual_timer(const std::filesystem::path &file) {
  FsiSettings settings;
  ParameterTable keys;
  declare_keys(keys, settings);
  read_parameter_file(file, keys);
  complete(settings, keys);
  const auto problem = std::make_shared<FsiProblem>(settings);
  const Equations equations(*problem);
  const Batch batch = equations.prepare(settings.parameters.samples.col(0).replicate(1, 32));
  return [problem, batch, states = equations.rest_states(batch.dirichlet_weights)] {
    return 1 / best_rate(static_cast<double>(states.size()),
                         [&] { problem->evaluate(states, batch.coefficients); });
  };
}

// In turns, so that a busy moment of the machine does not fall on one case alone.
void compare_residuals(const std::vector<std::filesystem::path> &files) {
  std::vector<std::function<double()>> timers(files.size());
  std::transform(files.begin(), files.end(), timers.begin(), residual_timer);
  std::vector<double> best(files.size(), HUGE_VAL);
  for (std::size_t turn = 0; turn < 10 * files.size(); ++turn)
    best[turn % files.size()] = std::min(best[turn % files.size()], timers[turn % files.size()]());
  for (const double nanoseconds : best)
    fmt::print("{:.2f}\n", nanoseconds);
}

} // namespace
} // namespace lrfsi

int main(int argc,
         char **argv) { // NOLINT(bugprone-exception-escape): a benchmark may end on an error
  const lrfsi::Runtime runtime;
  if (argc == 1)
    lrfsi::measure();
  lrfsi::compare_residuals({argv + 1, argv + argc});
}
