// Reading and writing whole files. Whatever goes wrong is a `Failure` that names the file and the reason.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/path.hpp"
#include "platform/signals.hpp"

namespace luapp {

enum class FileMode : std::uint16_t { data = 0666, executable = 0777 };

std::string read_file(const Path& path);
std::optional<std::string> try_read_file(const Path& path);

/// A reader sees the old contents or the new, never a part. A device or a pipe is written to, not replaced.
void write_file(const Path& path, std::string_view contents, FileMode mode = FileMode::data);

/// Leaves an equal file and its time alone, so that a build system has nothing to redo.
void update_file(const Path& path, std::string_view contents);

/// Fails now if `write_file` is bound to fail later.
void check_writable(const Path& path);
/// With those above it.
void make_folder(const Path& folder);

void write_all(int descriptor, std::string_view contents, const Path& name);
void write_standard_output(std::string_view contents);

/// Absolute and normal, with no separator at its end.
Path whole_path(const Path& path);
/// For two whole paths.
bool is_within(const Path& path, const Path& folder);

bool is_file(const Path& path);
bool is_folder(const Path& path);
/// A device, a pipe, or a link such as /dev/stdout, which may lead to a file: written to, and never replaced.
bool is_stream(const Path& path);
bool is_same_file(const Path& a, const Path& b);

/// Differs when the file has been written to or replaced. Cheaper than a digest of its contents.
std::string identity_of(const Path& file);

/// False if it does not exist.
bool is_unchanged_since(const Path& file, std::chrono::system_clock::time_point moment);

/// "." for a bare name.
Path folder_of(const Path& path);

struct FolderTree {
    /// Both sorted, and starting with the path of the root.
    std::vector<Path> files;
    std::vector<Path> folders;
};

/// Everything below `root`. Links are followed, unless they lead back to a folder on the way down.
FolderTree list_tree(const Path& root);

/// A private folder that goes away with its contents, also on Ctrl-C.
class TemporaryFolder {
public:
    TemporaryFolder();
    ~TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    const Path& path() const { return path_; }

private:
    DeferredSignals signals_;
    Path path_;
};

}  // namespace luapp
