#include "base/memory.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/runtime.h>

#include <fmt/core.h>

namespace lrfsi {

void require_memory(const Communicator &communicator, double megabytes, const std::string &key,
                    const std::string &what, const std::string &remedy) {
  if (const double available = total_memory_mb(communicator); megabytes > available)
    throw SettingError(key, fmt::format("{} need about {:.3g} GB, but there are {:.3g} GB; {}",
                                        what, megabytes / 1024, available / 1024, remedy));
}

} // namespace lrfsi
