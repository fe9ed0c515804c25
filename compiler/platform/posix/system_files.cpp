#include "platform/system_files.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <fmt/format.h>

#include "support/text.hpp"

namespace luapp {
namespace {

namespace fs = std::filesystem;

#ifdef __APPLE__
timespec changed_at(const struct stat& status) { return status.st_ctimespec; }
#else
timespec changed_at(const struct stat& status) { return status.st_ctim; }
#endif

}  // namespace

int open_descriptor(const Path& path, int flags, FileMode mode) {
    return open(path.c_str(), flags | O_CLOEXEC, static_cast<unsigned>(mode));
}

bool make_private_folder(const Path& path) { return mkdir(path.c_str(), S_IRWXU) == 0; }

Path folder_for_temporary_files() {
    const std::string chosen = environment_variable("TMPDIR");
    return chosen.empty() ? "/tmp" : chosen;
}

bool is_stream(const Path& path) {
    std::error_code ignored;
    if (fs::is_other(path, ignored)) return true;
    return fs::is_symlink(path, ignored) &&
           (is_same_file(path, "/dev/fd/1") || is_same_file(path, "/dev/fd/2"));
}

std::string identity_of(const Path& file) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0) return {};
    return fmt::format("{} {} {} {}.{}", status.st_dev, status.st_ino, status.st_size,
                       changed_at(status).tv_sec, changed_at(status).tv_nsec);
}

bool is_unchanged_since(const Path& file, std::chrono::system_clock::time_point moment) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0) return false;
    return std::chrono::seconds(changed_at(status).tv_sec) +
               std::chrono::nanoseconds(changed_at(status).tv_nsec) <=
           moment.time_since_epoch();
}

}  // namespace luapp
