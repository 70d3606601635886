#pragma once

#include <lrfsi/base/communicator.h>

namespace lrfsi {

/// Throws SettingError for `key` unless all ranks together may use that much. The
/// message reads "<what> need about ...; <remedy>".
void require_memory(const Communicator &communicator, double megabytes, const std::string &key,
                    const std::string &what, const std::string &remedy);

/// Give freed memory back to the system. Runtime keeps it otherwise, which suits the blocks that
/// come and go in an iteration, but not what a large set-up has left.
void release_freed_memory();

} // namespace lrfsi
