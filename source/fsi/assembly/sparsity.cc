#include "fsi/assembly/sparsity.h"

#include "base/all_threads.h"
#include "base/index_limits.h"

#include <algorithm>
#include <utility>

namespace lrfsi {
namespace {

// A node that shares a patch with another, and which of its components each equation there sees.
struct Neighbour {
  int node;
  int slot;
  Couplings couples;
};

std::vector<Neighbour> neighbours_in(const std::vector<const Patch *> &patches) {
  std::vector<Neighbour> all;
  for (const Patch *patch : patches)
    for (std::size_t j = 0; j < patch->slots.size(); ++j)
      all.push_back({patch->cell->nodes[j], patch->slots[j], patch->couples});
  std::sort(all.begin(), all.end(),
            [](const Neighbour &a, const Neighbour &b) { return a.node < b.node; });
  std::vector<Neighbour> merged;
  for (const Neighbour &neighbour : all) {
    if (merged.empty() || merged.back().node != neighbour.node)
      merged.push_back(neighbour);
    for (int e = 0; e < max_components; ++e)
      merged.back().couples[e] |= neighbour.couples[e];
  }
  return merged;
}

} // namespace

CompressedRows find_row_patterns(const Patches &patches, const NodeRange &range) {
  const Unknowns &unknowns = patches.unknowns;
  const Halo &halo = *patches.halo();
  std::vector<std::vector<const Patch *>> patches_at(range.end_node - range.first_node);
  for (const Patch *patch : range.patches)
    for (const int node : patch->cell->nodes)
      if (range.has(node))
        patches_at[node - range.first_node].push_back(patch);
  std::map<int, const std::vector<int> *> listed_columns;
  for (const Unknowns::LinearRow &row : unknowns.linear_rows())
    listed_columns[row.row] = &row.columns;
  for (const Unknowns::VolumeRow &row : unknowns.volume_rows())
    listed_columns[row.row] = &row.columns;

  std::vector<bool> is_kinematic(unknowns.rows().size());
  for (const Unknowns::KinematicRow &row : unknowns.kinematic_rows())
    is_kinematic[row.row] = true;

  std::multimap<int, int> resistance_entries; // their columns come last in a row
  for (const ResistanceRows &resistance : patches.resistances())
    for (const auto &[row, column] : resistance.entries())
      resistance_entries.emplace(row - unknowns.partition().first(), halo.local_index(column));

  CompressedRows pattern;
  std::vector<int> &columns = pattern.columns;
  int next_row = unknowns.start(range.first_node) - unknowns.partition().first();
  const auto end_row = [&] {
    for (auto [entry, end] = resistance_entries.equal_range(next_row); entry != end; ++entry)
      columns.push_back(entry->second);
    pattern.end_row();
    ++next_row;
  };
  for (int node = range.first_node; node < range.end_node; ++node) {
    const std::vector<Neighbour> neighbours = neighbours_in(patches_at[node - range.first_node]);
    for (int component = 0; component < unknowns.n_components(node); ++component) {
      if (const auto listed = listed_columns.find(next_row); listed != listed_columns.end())
        for (const int column : *listed->second)
          columns.push_back(halo.local_index(column));
      const Unknowns::Row &row = unknowns.row(node, component);
      const int own_column = halo.local_index(unknowns.start(node) + component);
      if (row.is_prescribed)
        columns.push_back(own_column);
      if (is_kinematic[next_row])
        columns.insert(columns.end(), {own_column, own_column + patches.element.dim()});
      for (const Neighbour &neighbour : neighbours) {
        std::bitset<max_components> seen;
        for (const Unknowns::EquationPart &part : row.parts)
          seen |= neighbour.couples[part.equation];
        for (int c = 0; c < unknowns.n_components(neighbour.node); ++c)
          if (seen[c] && !unknowns.is_always_zero(unknowns.start(neighbour.node) + c))
            columns.push_back(neighbour.slot + c);
      }
      end_row();
    }
  }
  while (range.end_node == unknowns.end_node() && next_row < unknowns.partition().n_owned())
    end_row();
  return pattern;
}

SparsityPattern make_sparsity_pattern(const Patches &patches) {
  const std::vector<NodeRange> &ranges = patches.thread_ranges();
  std::vector<CompressedRows> parts(ranges.size());
  parallel_for_without_blas(static_cast<int>(ranges.size()),
                            [&](int i) { parts[i] = find_row_patterns(patches, ranges[i]); });
  std::size_t n_entries = 0;
  for (const CompressedRows &part : parts)
    n_entries += part.columns.size();
  require_countable_entries(patches.unknowns.partition().communicator(), n_entries);
  CompressedRows all;
  all.columns.reserve(n_entries);
  for (CompressedRows &part : parts)
    all.append(std::exchange(part, {}));
  return {patches.halo(), all.starts, std::move(all.columns)};
}

} // namespace lrfsi
