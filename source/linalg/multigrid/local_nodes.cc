#include "linalg/multigrid/local_nodes.h"

#include "linalg/transfers.h"

#include <algorithm>

namespace lrfsi {

LocalNodes::LocalNodes(const RowPartition &partition, const std::vector<ActiveComponents> &active,
                       const CompressedRows &neighbours, const std::vector<int> &also_read,
                       int last_component)
    : partition_(partition), local_of_(partition.n_rows(), -1) {
  number_owned(active, neighbours, last_component);
  std::vector<int> ghosts;
  for (const std::vector<int> *nodes : {&neighbours.columns, &also_read})
    std::copy_if(nodes->begin(), nodes->end(), std::back_inserter(ghosts),
                 [&](int node) { return !partition.owns(node) && active[node].any(); });
  number_ghosts(std::move(ghosts));
  for (const int node : global_of_)
    active_.push_back(active[node]);
}

// Consecutive nodes are a compact part of the mesh. Each chunk takes the first colour that none of
// its earlier neighbours has.
void LocalNodes::number_owned(const std::vector<ActiveComponents> &active,
                              const CompressedRows &neighbours, int last_component) {
  constexpr int chunk_size = 1024;
  const int first = partition_.first();
  const int n = partition_.n_owned();
  std::vector<std::size_t> colour_of;
  std::vector<std::vector<int>> chunk_starts; // by colour
  for (int start = 0; start < n; start += chunk_size) {
    std::vector<bool> is_taken(chunk_starts.size() + 1);
    for (int i = start; i < std::min(start + chunk_size, n); ++i)
      for (const int other : neighbours.row(i))
        if (first <= other && other < first + start)
          is_taken[colour_of[(other - first) / chunk_size]] = true;
    colour_of.push_back(std::find(is_taken.begin(), is_taken.end(), false) - is_taken.begin());
    chunk_starts.resize(std::max(chunk_starts.size(), colour_of.back() + 1));
    chunk_starts[colour_of.back()].push_back(start);
  }
  for (const bool has_last : {false, true})
    for (const std::vector<int> &starts : chunk_starts) {
      std::vector<Chunk> chunks;
      for (const int start : starts) {
        const int chunk_first = size();
        for (int node = first + start; node < first + std::min(start + chunk_size, n); ++node)
          if (active[node].any() && active[node][last_component] == has_last) {
            local_of_[node] = size();
            global_of_.push_back(node);
          }
        if (size() > chunk_first)
          chunks.push_back({chunk_first, size()});
      }
      colours_.push_back(std::move(chunks));
    }
  n_owned_ = size();
}

void LocalNodes::number_ghosts(std::vector<int> ghosts) {
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  const Communicator &communicator = partition_.communicator();
  const RowOwners owners(partition_);
  std::vector<std::vector<int>> wanted(communicator.size());
  n_ghosts_from_.resize(communicator.size());
  for (const int node : ghosts) {
    local_of_[node] = size();
    global_of_.push_back(node);
    wanted[owners(node)].push_back(node);
    ++n_ghosts_from_[owners(node)];
  }
  n_shared_with_ = exchanged_counts(communicator, n_ghosts_from_);
  for (const int node : exchanged(communicator, wanted))
    shared_.push_back(local_of_[node]);
}

void LocalNodes::update_ghosts(float *values, int count) const {
  if (partition_.communicator().size() == 1)
    return;
  std::vector<float> sent;
  for (const long node : shared_)
    sent.insert(sent.end(), values + node * count, values + (node + 1) * count);
  exchange_items(partition_.communicator(), count * static_cast<int>(sizeof(float)), sent.data(),
                 n_shared_with_, values + 1L * n_owned_ * count, n_ghosts_from_);
}

void LocalNodes::add_to_owners(float *values, int count) const {
  if (partition_.communicator().size() == 1)
    return;
  std::vector<float> received(shared_.size() * count);
  exchange_items(partition_.communicator(), count * static_cast<int>(sizeof(float)),
                 values + 1L * n_owned_ * count, n_ghosts_from_, received.data(), n_shared_with_);
  const float *next = received.data();
  for (const long node : shared_)
    for (int k = 0; k < count; ++k)
      values[node * count + k] += *next++;
}

} // namespace lrfsi
