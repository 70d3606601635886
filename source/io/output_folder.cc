#include <lrfsi/base/errors.h>
#include <lrfsi/io/output_folder.h>

#include <fmt/core.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

namespace lrfsi {

OutputFolder::OutputFolder(const Communicator &communicator, std::filesystem::path path)
    : communicator_(communicator), path_(std::move(path)) {
  communicator_.on_root([&] {
    std::error_code error;
    std::filesystem::create_directories(path_, error);
    // Only a real file tells: permissions say nothing of a read-only or special file system.
    std::string probe = path_ / ".probe-XXXXXX";
    const int descriptor = error ? -1 : mkstemp(probe.data());
    if (descriptor < 0)
      throw InputError(
          fmt::format("cannot write to the folder {}: {}; choose another with --output",
                      path_.string(), error ? error.message() : std::strerror(errno)));
    close(descriptor);
    std::filesystem::remove(probe);
  });
}

std::filesystem::path OutputFolder::temporary_path(const std::string &name) const {
  return path_ / ("." + name + ".part");
}

void OutputFolder::guarded(const std::string &name, const std::function<void()> &action) const {
  communicator_.on_root([&] {
    try {
      action();
    } catch (const std::system_error &) {
      const std::string reason = std::strerror(errno);
      std::error_code ignored;
      std::filesystem::remove(temporary_path(name), ignored);
      throw RunError(fmt::format("cannot write {}: {}", (path_ / name).string(), reason));
    }
  });
}

void OutputFolder::append(const std::string &name, bool is_first,
                          const std::function<void(std::ostream &)> &content) const {
  guarded(name, [&] {
    std::ofstream file(temporary_path(name),
                       std::ios::binary | (is_first ? std::ios::trunc : std::ios::app));
    file.exceptions(std::ios::failbit | std::ios::badbit);
    content(file);
    file.close();
  });
}

void OutputFolder::publish(const std::string &name) const {
  guarded(name, [&] { std::filesystem::rename(temporary_path(name), path_ / name); });
}

void OutputFolder::write(const std::string &name,
                         const std::function<void(std::ostream &)> &content) const {
  append(name, true, content);
  publish(name);
}

} // namespace lrfsi
