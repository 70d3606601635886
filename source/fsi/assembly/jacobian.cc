// The Jacobian of one sample. With B the table of the shape functions and their derivatives at the
// quadrature points, and D the derivative of the law at each point, a patch adds
//
//   B^T D B
//
// to the matrix. D is exact, by automatic differentiation of the same law that gives the residual.
// The blocks of D that are zero by the law's structure are skipped.

#include "fsi/assembly/jacobian.h"

#include "base/assertion.h"
#include "fsi/assembly/reshaped_sites.h"
#include "fsi/assembly/sparsity.h"

#include <lrfsi/base/threads.h>

#include <algorithm>
#include <numeric>

namespace lrfsi {
namespace {

constexpr int max_nodes = 27; // and quadrature points
constexpr int max_lane_groups = (max_nodes + n_lanes - 1) / n_lanes;

// A number for each shape function of a cell. Here the lanes run across the functions.
using ShapeRow = std::array<Lanes, max_lane_groups>;

// The Jacobian of one patch at a time: K = B^T D B, with the shape functions' jets B and the
// law's tangent D. Blocks that the law leaves zero are skipped.
class PatchJacobian {
public:
  PatchJacobian(const Element &element, const double *x, const OldJets<double> &old_x)
      : element_(element),
        x_(x),
        old_x_(old_x),
        n_(element.n_nodes()),
        n_points_(element.n_points()),
        n_jets_(element.dim() + 1),
        pressure_(2 * element.dim()),
        jets_(max_jets, n_points_),
        old_jets_(max_jets, n_points_),
        tangents_(max_jets * max_jets, n_points_),
        blocks_(1L * max_components * max_components * max_nodes),
        pressure_index_(n_, -1) {
    for (int i = 0; i < static_cast<int>(element.pressure_nodes().size()); ++i)
      pressure_index_[element.pressure_nodes()[i]] = i;
  }

  /// Find the tangents. Returns the smallest volume ratio.
  double linearize(const Patch &patch, const Vector &coefficients, Linearization linearization) {
    find_jets(patch, x_, jets_);
    if (old_x_.jets != nullptr)
      find_jets(patch, old_x_.jets, old_jets_);
    double least = HUGE_VAL;
    for (int q = 0; q < n_points_; ++q)
      least = std::min(least,
                       patch.law->linearize(patch.sites[q], &coefficients[patch.first_coefficient],
                                            linearization, {old_x_.step, old_jets_.col(q).data()},
                                            jets_.col(q).data(), tangents_.col(q).data()));
    return least;
  }

  void integrate(const Patch &patch, double stabilization) {
    if (patch.rule != padded_rule_)
      pad_tables(patch);
    for (int e = 0; e <= pressure_; ++e)
      for (int c = 0; c <= pressure_; ++c)
        if (patch.couples[e][c])
          run_vectorized([&] {
            if (tables(patch, c).cols() <= n_lanes)
              integrate_block<1>(patch, e, c);
            else if (tables(patch, c).cols() <= 2L * n_lanes)
              integrate_block<2>(patch, e, c);
            else
              integrate_block<max_lane_groups>(patch, e, c);
          });
    const auto &[matrix, factor] = patch.stabilization;
    for (int i = 0; matrix && i < matrix->rows(); ++i)
      for (int j = 0; j < matrix->cols(); ++j) {
        Lanes &lanes = block(pressure_, pressure_)[i][j / n_lanes];
        lanes.set(j % n_lanes, lanes[j % n_lanes] + stabilization * factor * (*matrix)(i, j));
      }
  }

  /// `a` has the rows from the first of `range` on.
  void scatter(const Patch &patch, const NodeRange &range, const Unknowns &unknowns,
               const SparseMatrix::Rows<double> &a) {
    std::vector<int> by_slot(n_);
    std::iota(by_slot.begin(), by_slot.end(), 0);
    std::sort(by_slot.begin(), by_slot.end(),
              [&](int i, int j) { return patch.slots[i] < patch.slots[j]; });
    walked_ = {};
    live_components_.assign(n_, {});
    for (int j = 0; j < n_; ++j)
      for (int c = 0; c < unknowns.n_components(patch.cell->nodes[j]); ++c)
        live_components_[j][c] = !unknowns.is_always_zero(unknowns.start(patch.cell->nodes[j]) + c);
    for (int i = 0; i < n_; ++i) {
      const int node = patch.cell->nodes[i];
      for (int component = 0; range.has(node) && component < unknowns.n_components(node);
           ++component) {
        const int row = unknowns.start(node) + component - unknowns.start(range.first_node);
        for (const Unknowns::EquationPart &part : unknowns.row(node, component).parts)
          add_to_row(patch, unknowns, by_slot, i, part, a, row);
      }
    }
  }

private:
  const Matrix &tables(const Patch &patch, int component) const {
    return component == pressure_ ? patch.rule->pressure_shapes.jets : patch.rule->shapes.jets;
  }
  int shape_index(int node, int component) const {
    return component == pressure_ ? pressure_index_[node] : node;
  }
  ShapeRow *block(int equation, int component) {
    return &blocks_[(1L * equation * max_components + component) * max_nodes];
  }

  void find_jets(const Patch &patch, const double *x, Matrix &jets) const {
    for (int c = 0; c <= pressure_; ++c) {
      Vector nodal(tables(patch, c).cols());
      for (int i = 0; i < nodal.size(); ++i)
        nodal[i] = x[patch.slots[c == pressure_ ? element_.pressure_nodes()[i] : i] + c];
      const Vector by_jet = tables(patch, c) * nodal;
      jets.middleRows(1L * c * n_jets_, n_jets_) = by_jet.reshaped(n_points_, n_jets_).transpose();
    }
  }

  void pad_tables(const Patch &patch) {
    padded_rule_ = patch.rule;
    for (const int component : {0, pressure_}) {
      const Matrix &table = tables(patch, component);
      std::vector<ShapeRow> &rows = padded_tables_[component == pressure_ ? 1 : 0];
      rows.assign(table.rows(), ShapeRow{});
      for (int k = 0; k < table.rows(); ++k)
        for (int j = 0; j < table.cols(); ++j)
          rows[k][j / n_lanes].set(j % n_lanes, table(k, j));
    }
  }

  // sum += sum_k factors[k] rows[k * row_stride]
  template <int width>
  static void accumulate(const double *factors, const ShapeRow *rows, int row_stride, int count,
                         Lanes *sum) {
    for (long k = 0; k < count; ++k)
      for (int g = 0; g < width; ++g)
        sum[g] += factors[k] * rows[k * row_stride][g];
  }

  template <int width>
  void integrate_block(const Patch &patch, int equation, int component) {
    const ShapeRow *trial = padded_tables_[component == pressure_ ? 1 : 0].data();
    const Matrix &test = tables(patch, equation);
    ShapeRow *result = block(equation, component);
    std::fill(result, result + test.cols(), ShapeRow{});
    for (int jet = 0; jet < n_jets_; ++jet) {
      const int output = equation * n_jets_ + jet;
      if ((patch.law->structure().depends[output].to_ulong() >> (component * n_jets_)) %
              (1U << n_jets_) ==
          0)
        continue;
      ShapeRow fluxes[max_nodes]; // D B, for this jet of the test functions
      for (int q = 0; q < n_points_; ++q) {
        Lanes sum[width]{};
        accumulate<width>(&tangents_(output * max_jets + component * n_jets_, q), trial + q,
                          n_points_, n_jets_, sum);
        std::copy(sum, sum + width, fluxes[q].begin());
      }
      for (int i = 0; i < test.cols(); ++i) {
        Lanes sum[width]{};
        accumulate<width>(&test(1L * jet * n_points_, i), fluxes, 1, n_points_, sum);
        for (int g = 0; g < width; ++g)
          result[i][g] += sum[g];
      }
    }
  }

  // The row's columns and the patch's nodes both rise, so one walk along the row finds them all.
  void find_entries(const Patch &patch, const Unknowns &unknowns, const std::vector<int> &by_slot,
                    std::bitset<max_components> couples, const int *columns, int length) {
    entries_.clear();
    int k = 0;
    for (const int j : by_slot) {
      const int slot = patch.slots[j];
      const int end_slot = slot + unknowns.n_components(patch.cell->nodes[j]);
      while (k < length && columns[k] < slot)
        ++k;
      std::bitset<max_components> missing = couples & live_components_[j];
      for (; k < length && columns[k] < end_slot; ++k)
        if (const int c = columns[k] - slot; couples[c]) {
          missing[c] = false;
          entries_.push_back({k, c * max_nodes * max_lane_groups * n_lanes + shape_index(j, c)});
        }
      LRFSI_ASSERT(missing.none()); // or the sparsity pattern would drop an entry
    }
  }

  // The rows of a vector's components mostly have the same columns, and then share one walk.
  void add_to_row(const Patch &patch, const Unknowns &unknowns, const std::vector<int> &by_slot,
                  int i, const Unknowns::EquationPart &part, const SparseMatrix::Rows<double> &a,
                  int row) {
    const std::bitset<max_components> couples = patch.couples[part.equation];
    if (couples.none())
      return;
    const int *columns = a.columns + a.starts[row];
    const int length = a.starts[row + 1] - a.starts[row];
    if (walked_.couples != couples || walked_.length != length ||
        !std::equal(columns, columns + length, walked_.columns))
      find_entries(patch, unknowns, by_slot, couples, columns, length);
    walked_ = {couples, columns, length};
    const auto *from =
        reinterpret_cast<const double *>(block(part.equation, 0) + shape_index(i, part.equation));
    double *values = a.values + a.starts[row];
    for (const auto &[in_row, in_blocks] : entries_)
      values[in_row] += part.weight * from[in_blocks];
  }

  struct Entry {
    int in_row;
    int in_blocks; // from the row's start in the block of the first component
  };

  struct WalkedRow {
    std::bitset<max_components> couples;
    const int *columns = nullptr;
    int length = 0;
  };

  const Element &element_;
  const double *x_;
  OldJets<double> old_x_;
  int n_; // nodes
  int n_points_;
  int n_jets_; // of one component
  int pressure_;
  Matrix jets_;
  Matrix old_jets_;
  Matrix tangents_;
  std::vector<ShapeRow> blocks_;
  std::vector<int> pressure_index_;
  std::vector<std::bitset<max_components>> live_components_; // of each node, those with a column
  WalkedRow walked_;
  std::vector<Entry> entries_; // of that row
  const Rule *padded_rule_ = nullptr;
  std::array<std::vector<ShapeRow>, 2> padded_tables_;
};

bool contributes(const Patch &patch, const Vector &coefficients) {
  for (int q = 0; q < term::count && patch.law->structure().inputs.any(); ++q)
    if (coefficients[patch.first_coefficient + q] != 0 &&
        (patch.law->structure().terms[q] ||
         (q == term::stabilization && patch.stabilization.matrix)))
      return true;
  return false;
}

// Every law copies term::count coefficients, even if it uses only the first. Those of the
// resistances stay zero, since ResistanceRows has their derivatives.
Vector padded_coefficients(const Patches &patches, const Vector &coefficients) {
  LRFSI_ASSERT(coefficients.size() == patches.n_coefficients());
  Vector padded = Vector::Zero(coefficients.size() + patches.resistances().size() + term::count);
  padded.head(coefficients.size()) = coefficients;
  return padded;
}

// Assembles the rows of one range of nodes after the other, at one state.
class RowAssembler {
public:
  RowAssembler(const Patches &patches, const Vector &state, const OldStates &old,
               const Vector &coefficients, Linearization linearization, Media media)
      : patches_(patches),
        unknowns_(patches.unknowns),
        old_(old),
        x_(patches.halo()->extend(state, storage_)),
        old_x_(patches.halo()->extend(old.states, old_storage_)),
        coefficients_(padded_coefficients(patches, coefficients)),
        linearization_(linearization),
        media_(media) {}

  int first_row(const NodeRange &range) const {
    return unknowns_.start(range.first_node) - unknowns_.partition().first();
  }

  // Add to `a`, which has the rows of find_row_patterns for `range`.
  void add_rows(const NodeRange &range, const SparseMatrix::Rows<double> &a) const {
    PatchJacobian local(patches_.element, x_.data(),
                        {old_.step, old_x_.cols() > 0 ? old_x_.data() : nullptr});
    const auto add = [&](const Patch &patch) {
      local.linearize(patch, coefficients_, linearization_);
      local.integrate(patch, coefficients_[patch.first_coefficient + term::stabilization]);
      local.scatter(patch, range, unknowns_, a);
    };
    for (const Patch *patch : range.patches) {
      if (!patch->is_in(media_) || !contributes(*patch, coefficients_))
        continue;
      if (patches_.shape.size() > 0)
        add(reshaped_patch(patches_, *patch, coefficients_));
      else
        add(*patch);
    }
    const RowPartition &rows = unknowns_.partition();
    const int end_row = range.end_node == unknowns_.end_node()
                            ? rows.n_owned()
                            : unknowns_.start(range.end_node) - rows.first();
    add_other_rows(first_row(range), end_row, a);
    patches_.turned_rows().turn_jacobian(coefficients_, media_, first_row(range), end_row, a);
  }

private:
  // Those that are no integrals, among the owned rows from `first` to `end` - 1.
  void add_other_rows(int first, int end, const SparseMatrix::Rows<double> &a) const {
    const auto has = [&](int row) { return first <= row && row < end; };
    const auto values_of = [&](int row) { return a.values + a.starts[row - first]; };
    // A mean pressure has its weights as drawn. On another shape they give the same for a constant,
    // which is all that the row decides.
    for (const Unknowns::LinearRow &row : unknowns_.linear_rows())
      for (std::size_t k = 0; has(row.row) && k < row.weights.size(); ++k)
        values_of(row.row)[k] += coefficients_[term::unit] * row.weights[k];
    for (const SealedVolume &sealed : patches_.sealed_volumes())
      if (has(sealed.row()))
        sealed.add_derivative(x_.data(), coefficients_.data(), values_of(sealed.row()));
    for (const auto &[row, volume, density] : unknowns_.kinematic_rows())
      if (has(row)) {
        const double factor = volume / old_.step.size * coefficients_[density];
        values_of(row)[0] += factor * old_.step.theta;
        values_of(row)[1] -= factor / old_.step.size;
      }
    const auto add = [&](int global_row, int column, double value) {
      const int row = global_row - unknowns_.partition().first();
      if (!has(row))
        return;
      const int *last = a.columns + a.starts[row - first + 1];
      const int slot = patches_.halo()->local_index(column);
      const int *entry = std::lower_bound(a.columns + a.starts[row - first], last, slot);
      LRFSI_ASSERT(entry != last && *entry == slot);
      a.values[entry - a.columns] += value;
    };
    for (const ResistanceRows &resistance : patches_.resistances())
      resistance.add_derivatives(old_.theta(), coefficients_, add);
  }

  const Patches &patches_;
  const Unknowns &unknowns_;
  const OldStates &old_;
  Matrix storage_;
  Matrix old_storage_;
  MatrixView x_;
  MatrixView old_x_;
  Vector coefficients_;
  Linearization linearization_;
  Media media_;
};

} // namespace

void assemble_jacobian(const Patches &patches, const Vector &state, const OldStates &old,
                       const Vector &coefficients, Linearization linearization, Media media,
                       SparseMatrix &matrix) {
  const RowAssembler assembler(patches, state, old, coefficients, linearization, media);
  const SparseMatrix::Rows<double> a = matrix.owned_rows();
  parallel_for(static_cast<int>(patches.thread_ranges().size()), [&](int index) {
    const NodeRange &range = patches.thread_ranges()[index];
    assembler.add_rows(range, {a.starts + assembler.first_row(range), a.columns, a.values});
  });
}

// The cells on the rim of a chunk are integrated for its neighbours too. So a chunk is as large as
// its memory allows, some 100 MB in 3D.
void read_jacobian_in_chunks(const Patches &patches, const Vector &state, const OldStates &old,
                             const Vector &coefficients,
                             const std::function<void(const RowSource &)> &use) {
  constexpr int most_nodes = 4096;
  const RowAssembler assembler(patches, state, old, coefficients, Linearization::newton,
                               Media::both);
  const Unknowns &unknowns = patches.unknowns;
  const int n_nodes = unknowns.end_node() - unknowns.first_node();
  const int n_chunks = (n_nodes / most_nodes / n_threads() + 1) * n_threads();
  const auto first_node = [&](long chunk) {
    return unknowns.first_node() + static_cast<int>(chunk * n_nodes / n_chunks);
  };
  use({*patches.halo(), n_chunks, [&](int chunk, const RowSource::Reader &reader) {
         const NodeRange range = patches.make_range(first_node(chunk), first_node(chunk + 1));
         const CompressedRows pattern = find_row_patterns(patches, range);
         std::vector<double> values(pattern.n_entries());
         assembler.add_rows(range, {pattern.starts.data(), pattern.columns.data(), values.data()});
         const int first = assembler.first_row(range);
         for (int i = 0; i < pattern.n_rows(); ++i)
           if (unknowns.rows()[first + i].is_prescribed)
             values[pattern.starts[i]] = 1;
         reader({first,
                 pattern.n_rows(),
                 {pattern.starts.data(), pattern.columns.data(), values.data()}});
       }});
}

Squeeze find_worst_squeeze(const Patches &patches, const Vector &state, Media media) {
  Matrix storage;
  const MatrixView x = patches.halo()->extend(state, storage);
  PatchJacobian local(patches.element, x.data(), {{0, 1, 1}, x.data()});
  const Vector zeros = padded_coefficients(patches, Vector::Zero(patches.n_coefficients()));
  Squeeze worst;
  for (const Patch *patch : patches.whole().patches) {
    if (!patch->is_in(media))
      continue;
    const double ratio = local.linearize(*patch, zeros, Linearization::newton);
    if (ratio < worst.volume_ratio)
      worst = {ratio, patch->cell};
  }
  return worst;
}

} // namespace lrfsi
