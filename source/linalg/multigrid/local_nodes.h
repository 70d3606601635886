#pragma once

#include "linalg/compressed_rows.h"

#include <lrfsi/linalg/row_partition.h>

#include <bitset>

namespace lrfsi {

/// The components of a node that are unknowns.
using ActiveComponents = std::bitset<4>;

/// The nodes of one level that a rank works on, with local numbers: first those that it owns, and
/// then the ghosts. Nodes without unknowns are left out.
///
/// The owned nodes are cut into compact chunks. These are coloured such that no two of one colour
/// are neighbours, and are numbered colour by colour. So threads can eliminate the chunks of a
/// colour at the same time, in an order that does not depend on the number of threads.
class LocalNodes {
public:
  struct Chunk {
    int first;
    int end;
  };

  /// `active` is for all nodes of the level. `neighbours` has a row for each owned one; these and
  /// the nodes `also_read` become the ghosts. All nodes that lack `last_component` come
  /// before the others, so that a pressure comes after most velocities around it. All ranks call it
  /// together.
  LocalNodes(const RowPartition &partition, const std::vector<ActiveComponents> &active,
             const CompressedRows &neighbours, const std::vector<int> &also_read,
             int last_component);

  const RowPartition &partition() const { return partition_; }
  int n_owned() const { return n_owned_; }
  int size() const { return static_cast<int>(global_of_.size()); }
  int global_of(int local) const { return global_of_[local]; }
  int local_of(int global) const { return local_of_[global]; } ///< or -1
  ActiveComponents active(int local) const { return active_[local]; }
  const std::vector<std::vector<Chunk>> &colours() const { return colours_; }

  /// `values` has `count` numbers for each local node. Fetch those of the ghosts from their owners.
  void update_ghosts(float *values, int count) const;

  /// The reverse: add the numbers of the ghosts to those of their owners.
  void add_to_owners(float *values, int count) const;

private:
  void number_owned(const std::vector<ActiveComponents> &active, const CompressedRows &neighbours,
                    int last_component);
  void number_ghosts(std::vector<int> ghosts);

  RowPartition partition_;
  int n_owned_ = 0;
  std::vector<int> global_of_;
  std::vector<int> local_of_;
  std::vector<ActiveComponents> active_;
  std::vector<std::vector<Chunk>> colours_;
  std::vector<int> n_ghosts_from_; // for each rank
  std::vector<int> n_shared_with_;
  std::vector<int> shared_; // the owned nodes that are ghosts of each rank in turn
};

} // namespace lrfsi
