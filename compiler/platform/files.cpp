#include "platform/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <random>
#include <utility>

#include "platform/system_files.hpp"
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

std::string unused_name(std::string_view prefix) {
    std::random_device random;
    return fmt::format("{}{:08x}{:08x}", prefix, random(), random());
}

void write_in_place(const Path& path, std::string_view contents) {
    const OpenFile file(open_descriptor(path, O_WRONLY | O_APPEND));
    if (!file.is_open()) fail_to("write", path);
    write_all(file.descriptor(), contents, path);
}

void replace_file(const Path& path, std::string_view contents, FileMode mode) {
    const DeferredSignals signals;
    const Path draft = folder_of(path) / unused_name(".luapp-");
    OpenFile file(open_descriptor(draft, O_WRONLY | O_CREAT | O_EXCL, mode));
    if (!file.is_open()) fail_to("write", path);
    try {
        write_all(file.descriptor(), contents, path);
        if (!file.close()) fail_to("write", path);
        std::error_code error;
        fs::rename(draft, path, error);
        if (error) fail("cannot write '{}': {}", path.string(), error.message());
    } catch (...) {
        file.close();
        unlink(draft.string().c_str());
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
    const OpenFile file(open_descriptor(path, O_RDONLY));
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
    constexpr std::size_t largest_write = 1 << 30;
    while (!contents.empty()) {
        const ssize_t size = write(descriptor, contents.data(), std::min(contents.size(), largest_write));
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
    if (access(written.string().c_str(), W_OK) != 0) fail_to("write", path);
}

Path whole_path(const Path& path) {
    const Path normal = absolute_path(path).lexically_normal();
    return normal.has_filename() || normal == normal.root_path() ? normal : normal.parent_path();
}

bool is_within(const Path& path, const Path& folder) {
    return *path.lexically_relative(folder).begin() != "..";
}

bool is_file(const Path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

bool is_folder(const Path& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

bool is_same_file(const Path& a, const Path& b) {
    std::error_code ignored;
    return fs::equivalent(a, b, ignored);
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
    const Path parent = absolute_path(folder_for_temporary_files());
    path_ = parent / unused_name("luapp-");
    if (!make_private_folder(path_)) fail_to("make a temporary folder in", parent);
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

}  // namespace luapp
