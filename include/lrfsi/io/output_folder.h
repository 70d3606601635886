#pragma once

#include <lrfsi/base/communicator.h>

#include <filesystem>
#include <functional>
#include <iosfwd>

namespace lrfsi {

/// The folder that a run writes to. All ranks call its functions, and the root does the writing.
class OutputFolder {
public:
  /// Creates the folder. Throws InputError if it cannot be written to.
  OutputFolder(const Communicator &communicator, std::filesystem::path path);

  const Communicator &communicator() const { return communicator_; }
  const std::filesystem::path &path() const { return path_; }

  /// Write under a temporary name, then rename: an earlier file stays whole until the new one is.
  void write(const std::string &name, const std::function<void(std::ostream &)> &content) const;

private:
  Communicator communicator_;
  std::filesystem::path path_;
};

} // namespace lrfsi
