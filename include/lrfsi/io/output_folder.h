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

  /// For a file that grows during a run: `append` adds to it under its temporary name, starting
  /// anew if `is_first`, and `publish` renames it.
  void append(const std::string &name, bool is_first,
              const std::function<void(std::ostream &)> &content) const;
  void publish(const std::string &name) const;

private:
  std::filesystem::path temporary_path(const std::string &name) const;
  void guarded(const std::string &name, const std::function<void()> &action) const;
  Communicator communicator_;
  std::filesystem::path path_;
};

} // namespace lrfsi
