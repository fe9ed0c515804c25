#include "platform/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "support/failure.hpp"
#include "support/text.hpp"

namespace luapp {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to(std::string_view action, const Path& path, int error = errno) {
    fail("cannot {} '{}': {}", action, path.string(), std::strerror(error));
}

class OpenFile {
public:
    explicit OpenFile(int descriptor) : descriptor_(descriptor) {}
    ~OpenFile() { close(); }
    OpenFile(const OpenFile&) = delete;
    OpenFile& operator=(const OpenFile&) = delete;

    int descriptor() const { return descriptor_; }
    bool is_open() const { return descriptor_ >= 0; }
    bool close() { return !is_open() || ::close(std::exchange(descriptor_, -1)) == 0; }

private:
    int descriptor_;
};

mode_t permissions_for(FileMode mode) {
    const mode_t mask = umask(0);
    umask(mask);
    return static_cast<mode_t>(mode) & ~mask;
}

void write_in_place(const Path& path, std::string_view contents) {
    const OpenFile file(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!file.is_open()) fail_to("write", path);
    write_all(file.descriptor(), contents, path);
}

void replace_file(const Path& path, std::string_view contents, FileMode mode) {
    const DeferredSignals signals;
    std::string draft = folder_of(path) / ".luapp-XXXXXX";
    OpenFile file(mkostemp(draft.data(), O_CLOEXEC));
    if (!file.is_open()) fail_to("write", path);
    try {
        write_all(file.descriptor(), contents, path);
        // File systems without permissions refuse this, and lose nothing by it.
        fchmod(file.descriptor(), permissions_for(mode));
        if (!file.close() || rename(draft.c_str(), path.c_str()) != 0) fail_to("write", path);
    } catch (...) {
        unlink(draft.c_str());
        throw;
    }
}

void add_to_tree(const Path& folder, std::vector<Path>& way_down, FolderTree& tree) {
    if (std::ranges::any_of(way_down, [&](const Path& above) { return is_same_file(above, folder); })) return;
    tree.folders.push_back(folder);
    way_down.push_back(folder);
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
        if (is_folder(entry.path())) add_to_tree(entry.path(), way_down, tree);
        if (is_file(entry.path())) tree.files.push_back(entry.path());
    }
    way_down.pop_back();
}

}  // namespace

std::string read_file(const Path& path) {
    const OpenFile file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.is_open()) fail_to("read", path);
    std::string contents;
    std::array<char, 1 << 16> block;
    while (const ssize_t size = read(file.descriptor(), block.data(), block.size())) {
        if (size < 0) fail_to("read", path);
        contents.append(block.data(), static_cast<std::size_t>(size));
    }
    return contents;
}

std::optional<std::string> try_read_file(const Path& path) {
    if (!is_file(path)) return std::nullopt;
    try {
        return read_file(path);
    } catch (const Failure&) {
        return std::nullopt;
    }
}

void write_all(int descriptor, std::string_view contents, const Path& name) {
    while (!contents.empty()) {
        const ssize_t size = write(descriptor, contents.data(), contents.size());
        if (size < 0) fail_to("write", name);
        contents.remove_prefix(static_cast<std::size_t>(size));
    }
}

void write_standard_output(std::string_view contents) {
    write_all(STDOUT_FILENO, contents, "standard output");
}

void write_file(const Path& path, std::string_view contents, FileMode mode) {
    if (is_stream(path)) {
        write_in_place(path, contents);
    } else {
        replace_file(path, contents, mode);
    }
}

void update_file(const Path& path, std::string_view contents) {
    if (try_read_file(path) != contents) write_file(path, contents);
}

void make_folder(const Path& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) fail("cannot make the folder '{}': {}", folder.string(), error.message());
}

void check_writable(const Path& path) {
    if (is_folder(path)) fail("cannot write '{}': it is a folder; name the output with -o", path.string());
    const Path written = is_stream(path) ? path : folder_of(path) / ".";
    if (access(written.c_str(), W_OK) != 0) fail_to("write", path);
}

bool is_file(const Path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

bool is_folder(const Path& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

bool is_stream(const Path& path) {
    std::error_code ignored;
    if (fs::is_other(path, ignored)) return true;
    return fs::is_symlink(path, ignored) &&
           (is_same_file(path, "/proc/self/fd/1") || is_same_file(path, "/proc/self/fd/2"));
}

bool is_same_file(const Path& a, const Path& b) {
    std::error_code ignored;
    return fs::equivalent(a, b, ignored);
}

std::string identity_of(const Path& file) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0) return {};
    return fmt::format("{} {} {} {}.{}", status.st_dev, status.st_ino, status.st_size, status.st_ctim.tv_sec,
                       status.st_ctim.tv_nsec);
}

bool is_unchanged_since(const Path& file, std::chrono::system_clock::time_point moment) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0) return false;
    return std::chrono::seconds(status.st_ctim.tv_sec) + std::chrono::nanoseconds(status.st_ctim.tv_nsec) <=
           moment.time_since_epoch();
}

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

FolderTree list_tree(const Path& root) {
    FolderTree tree;
    std::vector<Path> way_down;
    if (is_folder(root)) add_to_tree(root, way_down, tree);
    std::ranges::sort(tree.files);
    std::ranges::sort(tree.folders);
    return tree;
}

TemporaryFolder::TemporaryFolder() {
    const std::string chosen = environment_variable("TMPDIR");
    const Path parent = fs::absolute(chosen.empty() ? "/tmp" : chosen);
    std::string name = parent / "luapp-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) fail_to("make a temporary folder in", parent);
    path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

}  // namespace luapp
