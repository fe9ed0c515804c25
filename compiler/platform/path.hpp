// The type of paths. As text, one is UTF-8 with slashes on every system, so that luapp's output is the same
// on all.
#pragma once

#include <filesystem>
#include <string>
#include <utility>

namespace luapp {

#ifndef _WIN32

using Path = std::filesystem::path;

#else

// NOLINTBEGIN(google-explicit-constructor): it converts as a path does elsewhere.
class Path : public std::filesystem::path {
public:
    using path::path;
    Path(std::filesystem::path other) : path(std::move(other)) {}
    Path(const std::filesystem::directory_entry& entry) : path(entry.path()) {}

    operator std::string() const { return generic_string(); }
    std::string string() const { return generic_string(); }
    std::string native() const { return generic_string(); }

    Path filename() const { return path::filename(); }
    Path stem() const { return path::stem(); }
    Path extension() const { return path::extension(); }
    Path parent_path() const { return path::parent_path(); }
    Path relative_path() const { return path::relative_path(); }
    Path lexically_normal() const { return path::lexically_normal(); }
    Path lexically_relative(const path& base) const { return path::lexically_relative(base); }

    template <typename Text>
    Path& operator+=(const Text& text) {
        path::operator+=(text);
        return *this;
    }

    template <typename Other>
    Path operator/(const Other& other) const {
        return std::filesystem::path(*this) /= other;
    }
};
// NOLINTEND(google-explicit-constructor)

#endif

inline Path absolute_path(const Path& path) { return std::filesystem::absolute(path); }

}  // namespace luapp
