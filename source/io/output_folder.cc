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

void OutputFolder::write(const std::string &name,
                         const std::function<void(std::ostream &)> &content) const {
  communicator_.on_root([&] {
    const std::filesystem::path temporary = path_ / ("." + name + ".part");
    try {
      std::ofstream file(temporary, std::ios::binary);
      file.exceptions(std::ios::failbit | std::ios::badbit);
      content(file);
      file.close();
      std::filesystem::rename(temporary, path_ / name);
    } catch (const std::system_error &) {
      const std::string reason = std::strerror(errno);
      std::error_code ignored;
      std::filesystem::remove(temporary, ignored);
      throw RunError(fmt::format("cannot write {}: {}", (path_ / name).string(), reason));
    }
  });
}

} // namespace lrfsi
