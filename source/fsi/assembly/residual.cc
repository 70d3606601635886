// The residuals of many samples at once. Each sample takes one lane of a SIMD number, so a pack of
// eight samples costs about as much as one. For each patch:
//
//   1. Interpolate v, u and p and their derivatives to the quadrature points. On a cube that goes
//      one direction after the other (sum_factorization.h); a simplex has simplex_shapes.h.
//   2. Let the law turn these into the factors of the test functions and of their derivatives.
//   3. Apply the transpose of step 1, and add the result to the sums at the nodes.
//
// Then each sum goes into the row that holds its equation. The few rows that are no integrals, such
// as du/dt = v, are added last.

#include "fsi/assembly/residual.h"

#include "base/all_threads.h"
#include "base/assertion.h"
#include "base/scratch.h"
#include "fsi/assembly/element_shapes.h"
#include "fsi/assembly/reshaped_sites.h"
#include "linalg/pack.h"

#include <numeric>

namespace lrfsi {
namespace {

// One range of the nodes for one pack of eight states.
struct ResidualJob {
  const NodeRange *range = nullptr;
  int pack = 0;
  Media media = Media::both;
  const Lanes *coefficients = nullptr;
  Lanes force[3]{};
  Lanes least_volume_ratio = HUGE_VAL;

  // These are for a reshaped mesh. Each enclosed flow has the integrals of p and of 1.
  Lanes least_shape_ratio = HUGE_VAL;
  std::vector<Lanes> enclosed_integrals = {};
};

// One pack of the states and of the old states, and the sums of its equations in the place of the
// components. All are indexed like the halo. A row is packed only just before the first patch needs
// it, so that it is still in the cache then.
class PackedStates {
public:
  PackedStates(const MatrixView &states, const OldStates &old, const ResidualJob &job)
      : x(scratch<Lanes>((old.states.cols() > 0 ? 3 : 2) * states.rows())),
        sums(x + states.rows()),
        old_x(old.states.cols() > 0 ? sums + states.rows() : nullptr),
        old(old),
        states_(states),
        job_(job),
        n_packed_(job.range->first_slot) {}

  void pack_up_to(int end_slot) {
    constexpr int rows_at_once = 128;
    if (end_slot <= n_packed_)
      return;
    const int first = n_packed_;
    n_packed_ = std::min(std::max(end_slot, first + rows_at_once), job_.range->end_slot);
    run_vectorized([&] {
      pack_lanes(states_, job_.pack, first, n_packed_, x);
      if (old_x != nullptr)
        pack_lanes(old.states, job_.pack, first, n_packed_, old_x);
      std::fill(sums + first, sums + n_packed_, 0.);
    });
  }

  Lanes *const x;
  Lanes *const sums;
  Lanes *const old_x;
  const OldStates &old;

private:
  const MatrixView &states_;
  const ResidualJob &job_;
  int n_packed_;
};

template <int dim, class Shapes, class PressureShapes>
class ResidualKernel {
public:
  static void run(const Patches &all, const std::vector<const Patch *> &patches, ResidualJob &job,
                  PackedStates &packed) {
    const int *pressure_nodes = all.element.pressure_nodes().data();
    std::vector<BasicSite<Lanes>> reshaped(all.shape.size() > 0 ? Shapes::n_points : 0);
    Lanes jets[(pressure + 1) * stride]{};
    Lanes old_jets[(pressure + 1) * stride]{};
    Lanes pressures[n_pressures];
    for (std::size_t index = 0; index < patches.size(); ++index) {
      const Patch *patch = patches[index];
      packed.pack_up_to(patch->end_slot);
      if (index + 2 < patches.size())
        prefetch(*patches[index + 1], *patches[index + 2], packed.x, packed.sums);
      if (!patch->is_in(job.media) || (!reshaped.empty() && is_idle(all, *patch, packed)))
        continue;
      const auto evaluate_on_patch = [&](const Lanes *from, Lanes *to) {
        run_vectorized([&] { evaluate(*patch, pressure_nodes, from, pressures, to); });
      };
      if (packed.old_x != nullptr)
        evaluate_on_patch(packed.old_x, old_jets);
      evaluate_on_patch(packed.x, jets);
      const auto apply_law = [&](const auto *sites) {
        patch->law->apply(sites, Shapes::n_points, job.coefficients + patch->first_coefficient,
                          {packed.old.step, old_jets}, jets, job.least_volume_ratio);
      };
      if (reshaped.empty()) {
        apply_law(patch->sites.data());
      } else {
        reshape(all, *patch, jets + pressure * stride, job, reshaped.data());
        apply_law(reshaped.data());
      }
      run_vectorized([&] {
        integrate(*patch, pressure_nodes, reshaped.empty() ? pressures : nullptr, jets, job,
                  packed.sums);
      });
      if (!reshaped.empty() && patch->stabilization.matrix)
        stabilize_reshaped(all.element, *patch, reshaped.data(), job.coefficients, pressures,
                           packed.sums);
    }
  }

private:
  static constexpr int n_nodes = Shapes::n_functions;
  static constexpr int n_pressures = PressureShapes::n_functions;
  static constexpr long pressure = 2L * dim;
  static constexpr long stride =
      (dim + 1L) * Shapes::n_points; // between the jets of two components

  static bool has_value(const std::bitset<max_jets> &used, int component) {
    return used[component * (dim + 1L)];
  }
  static bool has_derivatives(const std::bitset<max_jets> &used, int component) {
    return used[component * (dim + 1L) + 1];
  }

  // A cell takes so little time that its kernel would mostly wait for memory. Unless
  // this is inlined, GCC takes it for a function without effect, and drops the call.
  [[gnu::always_inline]] static void prefetch(const Patch &next, const Patch &after_next,
                                              const Lanes *x, const Lanes *sums) {
    constexpr std::size_t cache_line = 64;
    __builtin_prefetch(&after_next + 1);
    __builtin_prefetch(after_next.slots.data());
    for (std::size_t byte = 0; byte < Shapes::n_points * sizeof(Site); byte += cache_line)
      __builtin_prefetch(reinterpret_cast<const char *>(next.sites.data()) + byte);
    constexpr bool has_scattered_nodes = std::is_same_v<Shapes, SimplexShapes<3, 2>>;
    for (int i = 0; i < n_nodes && has_scattered_nodes; ++i)
      for (int c = 0; c < pressure; ++c) {
        __builtin_prefetch(x + next.slots[i] + c);
        __builtin_prefetch(sums + next.slots[i] + c);
      }
  }

  static void evaluate(const Patch &patch, const int *pressure_nodes, const Lanes *x,
                       Lanes *pressures, Lanes *jets) {
    const std::bitset<max_jets> &inputs = patch.law->structure().inputs;
    for (int c = 0; c < pressure; ++c) {
      if (!has_value(inputs, c) && !has_derivatives(inputs, c))
        continue;
      // A slender solid moves far more than it strains. Where only the slopes count, taking off the
      // cell's own motion saves those digits.
      const Lanes offset = (has_value(inputs, c) ? 0. : 1.) * x[patch.slots[n_nodes / 2] + c];
      Lanes nodal[n_nodes];
      for (int i = 0; i < n_nodes; ++i)
        nodal[i] = x[patch.slots[i] + c] - offset;
      Shapes::evaluate(*patch.rule, patch.rule->shapes, nodal, has_value(inputs, c),
                       has_derivatives(inputs, c), jets + c * stride);
    }
    if (!has_value(inputs, pressure))
      return;
    for (int i = 0; i < n_pressures; ++i)
      pressures[i] = x[patch.slots[pressure_nodes[i]] + pressure];
    PressureShapes::evaluate(*patch.rule, patch.rule->pressure_shapes, pressures, true, false,
                             jets + pressure * stride);
  }

  // Each shape has a reference norm of its own, from the state at rest. There nearly all cells have
  // only zeros for unknowns, and so add nothing unless gravity acts on them.
  static bool is_idle(const Patches &all, const Patch &patch, const PackedStates &packed) {
    if (patch.rule->face >= 0 || patch.enclosed_flow >= 0 || all.hydrostatics().has_gravity() ||
        packed.old_x != nullptr)
      return false;
    static const Lanes zeros[pressure + 1]{};
    for (int i = n_nodes - 1; i >= 0; --i)
      if (std::memcmp(packed.x + patch.slots[i], zeros,
                      all.unknowns.n_components(patch.cell->nodes[i]) * sizeof(Lanes)) != 0)
        return false;
    return true;
  }

  static void reshape(const Patches &all, const Patch &patch, const Lanes *pressure_at_points,
                      ResidualJob &job, BasicSite<Lanes> *sites) {
    reshape_sites(all, patch, job.coefficients, sites, job.least_shape_ratio);
    if (patch.enclosed_flow < 0 || !job.range->has(patch.cell->nodes[0]))
      return;
    Lanes *integrals = &job.enclosed_integrals[2L * patch.enclosed_flow];
    for (int q = 0; q < Shapes::n_points; ++q) {
      integrals[0] += sites[q].weight * pressure_at_points[q];
      integrals[1] += sites[q].weight;
    }
  }

  // With the `pressures` at the nodes, this includes the stabilization of the cell as drawn.
  static void integrate(const Patch &patch, const int *pressure_nodes, const Lanes *pressures,
                        Lanes *jets, ResidualJob &job, Lanes *sums) {
    const std::bitset<max_jets> &outputs = patch.law->structure().outputs;
    Lanes nodal[n_nodes];
    for (int e = 0; e < pressure; ++e) {
      if (!has_value(outputs, e) && !has_derivatives(outputs, e))
        continue;
      Shapes::integrate(*patch.rule, patch.rule->shapes, jets + e * stride, has_value(outputs, e),
                        has_derivatives(outputs, e), nodal);
      if (e < patch.hydrostatic_error.cols())
        for (int i = 0; i < n_nodes; ++i)
          nodal[i] += patch.hydrostatic_error(i, e) *
                      job.coefficients[patch.first_coefficient + term::fluid_mass];
      for (int i = 0; i < n_nodes; ++i)
        sums[patch.slots[i] + e] += nodal[i];
      // The force on the body is minus the fluid's momentum residual at the body's nodes.
      for (const int i : patch.body_nodes)
        if (e < dim && job.range->has(patch.cell->nodes[i]))
          job.force[e] -= nodal[i];
    }
    if (!has_value(outputs, pressure))
      return;
    PressureShapes::integrate(*patch.rule, patch.rule->pressure_shapes, jets + pressure * stride,
                              true, false, nodal);
    if constexpr (n_nodes == n_pressures)
      if (const auto &[matrix, factor] = patch.stabilization; matrix && pressures != nullptr)
        stabilize(matrix->data(),
                  factor * job.coefficients[patch.first_coefficient + term::stabilization],
                  pressures, nodal);
    for (int i = 0; i < n_pressures; ++i)
      sums[patch.slots[pressure_nodes[i]] + pressure] += nodal[i];
  }

  static void stabilize(const double *matrix, const Lanes &coefficient, const Lanes *pressures,
                        Lanes *nodal) {
    constexpr int n_together = n_nodes % 3 == 0 ? 9 : 4; // sums that fit the registers
    for (int first = 0; first < n_pressures; first += n_together) {
      Lanes products[n_together]{};
      for (int j = 0; j < n_pressures; ++j)
        for (int i = 0; i < n_together; ++i)
          products[i] += matrix[j * n_pressures + first + i] * pressures[j];
      for (int i = 0; i < n_together; ++i)
        nodal[first + i] += coefficient * products[i];
    }
  }
};

// Put each equation into the row that holds it.
void fill_rows(const Patches &patches, const ResidualJob &job, const Lanes *sums,
               Matrix &residuals) {
  const Unknowns &unknowns = patches.unknowns;
  const int first_row = unknowns.partition().first();
  if (unknowns.partition().n_owned() == 0)
    return;
  const Lanes *owned_sums = sums + patches.halo()->local_index(first_row);
  const int *tested_rows = unknowns.tested_rows().data();
  run_vectorized([&] {
    unpack_lanes([&](int row) { return tested_rows[row] < 0 ? 0. : owned_sums[tested_rows[row]]; },
                 job.pack, unknowns.start(job.range->first_node) - first_row,
                 unknowns.start(job.range->end_node) - first_row, residuals);
    for (const int node : unknowns.oblique_nodes()) {
      const int start = unknowns.start(node) - first_row;
      for (int c = 0; job.range->has(node) && c < unknowns.n_components(node); ++c) {
        Lanes value = 0.;
        for (const Unknowns::EquationPart &part : unknowns.row(node, c).parts)
          value += part.weight * owned_sums[start + part.equation];
        unpack_lanes(value, job.pack, start + c, residuals);
      }
    }
  });
}

int n_enclosed_integrals(const Patches &patches) {
  return patches.shape.size() > 0 ? 2 * static_cast<int>(patches.unknowns.enclosed_flows().size())
                                  : 0;
}

// Without `residuals`, only the wall strips are integrated.
void run_job(const Patches &patches, const MatrixView &x, const OldStates &old,
             const Matrix &coefficients, ResidualJob &job, Matrix *residuals) {
  std::vector<Lanes> packed_coefficients(coefficients.rows());
  pack_lanes(coefficients, job.pack, 0, static_cast<int>(coefficients.rows()),
             packed_coefficients.data());
  job.coefficients = packed_coefficients.data();
  PackedStates packed(x, old, job);
  job.enclosed_integrals.assign(n_enclosed_integrals(patches), 0.);
  const auto kernel = kernel_for<ResidualKernel>(patches.element);
  if (residuals != nullptr) {
    kernel(patches, job.range->patches, job, packed);
    fill_rows(patches, job, packed.sums, *residuals);
  }
  // What these add to the sums is never read.
  kernel(patches, job.range->wall_strips, job, packed);
}

// Whole packs for as long as every thread gets one; the threads share each of the rest.
std::vector<ResidualJob> plan_jobs(const Patches &patches, int n_packs, Media media) {
  const int n_whole = n_packs - n_packs % static_cast<int>(patches.thread_ranges().size());
  std::vector<ResidualJob> jobs;
  for (int pack = 0; pack < n_packs; ++pack)
    if (pack < n_whole)
      jobs.push_back({&patches.whole(), pack, media});
    else
      for (const NodeRange &range : patches.thread_ranges())
        jobs.push_back({&range, pack, media});
  return jobs;
}

// For the states `x` with their halo; see Patches::n_coefficients.
Matrix law_coefficients(const Patches &patches, const MatrixView &x, const Matrix &coefficients) {
  LRFSI_ASSERT(coefficients.rows() == patches.n_coefficients() && coefficients.cols() >= x.cols());
  Matrix all(coefficients.rows() + patches.resistances().size(), x.cols());
  all.topRows(coefficients.rows()) = coefficients.leftCols(x.cols());
  Eigen::Index row = coefficients.rows();
  for (const ResistanceRows &resistance : patches.resistances())
    all.row(row++) =
        all.row(term::unit).cwiseProduct(x.row(patches.halo()->local_index(resistance.row())));
  return all;
}

// The integrals of some jobs, for the states `x` and `old` with their halo. The outputs are the
// components of the force, and then the enclosed_integrals.
Evaluation integrate_patches(const Patches &patches, std::vector<ResidualJob> jobs,
                             const MatrixView &x, const OldStates &old, const Matrix &coefficients,
                             bool has_residuals) {
  const RowPartition &rows = patches.unknowns.partition();
  const Matrix for_laws = law_coefficients(patches, x, coefficients);
  const int dim = patches.element.dim();
  Evaluation result{Matrix(has_residuals ? rows.n_owned() : 0, x.cols()),
                    Matrix::Zero(dim + n_enclosed_integrals(patches), x.cols()),
                    Vector::Constant(x.cols(), HUGE_VAL)};
  parallel_for_without_blas(static_cast<int>(jobs.size()), [&](int i) {
    run_job(patches, x, old, for_laws, jobs[i], has_residuals ? &result.residuals : nullptr);
  });
  for (const ResidualJob &job : jobs)
    for (int lane = 0; lane < group_width(x, job.pack); ++lane) {
      const int j = job.pack * n_lanes + lane;
      for (int k = 0; k < result.outputs.rows(); ++k)
        result.outputs(k, j) += (k < dim ? job.force[k] : job.enclosed_integrals[k - dim])[lane];
      result.margins[j] = std::min(result.margins[j], job.least_volume_ratio[lane]);
      if (job.least_shape_ratio[lane] <= 0)
        result.margins[j] = std::min(result.margins[j], job.least_shape_ratio[lane]);
    }
  rows.communicator().sum_entries(result.outputs);
  rows.communicator().min_entries(result.margins);
  return result;
}

// On a reshaped mesh, a mean pressure comes from the integrals. Its weights only give the scale.
void set_linear_rows(const Patches &patches, const MatrixView &x, const Matrix &coefficients,
                     const MatrixView &enclosed_integrals, Matrix &residuals) {
  for (const Unknowns::LinearRow &row : patches.unknowns.linear_rows()) {
    Eigen::RowVectorXd sums = Eigen::RowVectorXd::Zero(x.cols());
    if (const long flow = row.enclosed_flow; flow >= 0 && enclosed_integrals.rows() > 0)
      sums = std::accumulate(row.weights.begin(), row.weights.end(), 0.) *
             enclosed_integrals.row(2 * flow).cwiseQuotient(enclosed_integrals.row(2 * flow + 1));
    else
      for (std::size_t k = 0; k < row.columns.size(); ++k)
        sums += row.weights[k] * x.row(patches.halo()->local_index(row.columns[k]));
    residuals.row(row.row) = sums.cwiseProduct(coefficients.row(term::unit).head(x.cols()));
  }
}

} // namespace

Matrix integrate_force(const Patches &patches, const std::vector<const Patch *> &some,
                       const MatrixView &states, const OldStates &old, const Matrix &coefficients) {
  const NodeRange &whole = patches.whole();
  const NodeRange range{
      whole.first_node, whole.end_node, whole.first_slot, whole.end_slot, {}, some};
  std::vector<ResidualJob> jobs(n_lane_groups(states), {&range});
  for (std::size_t pack = 0; pack < jobs.size(); ++pack)
    jobs[pack].pack = static_cast<int>(pack);
  Matrix storage;
  Matrix old_storage;
  const MatrixView x = patches.halo()->extend(states, storage);
  return integrate_patches(patches, jobs, x,
                           {old.step, patches.halo()->extend(old.states, old_storage)},
                           coefficients,
                           /*has_residuals=*/false)
      .outputs.topRows(patches.element.dim());
}

Evaluation assemble_residuals(const Patches &patches, const MatrixView &states,
                              const OldStates &old, const Matrix &coefficients, Media media) {
  LRFSI_ASSERT(states.rows() == patches.unknowns.partition().n_owned());
  Matrix storage;
  Matrix old_storage;
  const MatrixView x = patches.halo()->extend(states, storage);
  const OldStates old_x{old.step, patches.halo()->extend(old.states, old_storage)};
  Evaluation result = integrate_patches(patches, plan_jobs(patches, n_lane_groups(x), media), x,
                                        old_x, coefficients, /*has_residuals=*/true);
  set_linear_rows(patches, x, coefficients,
                  result.outputs.bottomRows(n_enclosed_integrals(patches)), result.residuals);
  result.outputs.conservativeResize(2, Eigen::NoChange);
  patches.turned_rows().turn_residuals(x, coefficients, media, result.residuals);
  for (const ResistanceRows &resistance : patches.resistances())
    resistance.set_residuals(*patches.halo(), x, old_x.states, old.theta(), coefficients,
                             result.residuals);
  for (const SealedVolume &sealed : patches.sealed_volumes())
    parallel_for_without_blas(static_cast<int>(x.cols()), [&](int j) {
      result.residuals(sealed.row(), j) =
          sealed.residual(x.col(j).data(), coefficients.col(j).data());
    });

  if (!patches.unknowns.kinematic_rows().empty())
    parallel_for_without_blas(static_cast<int>(x.cols()), [&](int j) {
      const auto &[end_time, size, theta] = old.step;
      for (const auto &[v, volume, density] : patches.unknowns.kinematic_rows()) {
        const int u = v + patches.element.dim();
        result.residuals(v, j) = volume / size * coefficients(density, j) *
                                 (theta * states(v, j) + (1 - theta) * old.states(v, j) -
                                  (states(u, j) - old.states(u, j)) / size);
      }
    });
  return result;
}

} // namespace lrfsi
