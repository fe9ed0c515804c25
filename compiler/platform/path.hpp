// The type of paths. As text, one is UTF-8 with slashes on every system, so that luapp's output is the same
// on all.
#pragma once

#include <concepts>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace luapp {

#ifndef _WIN32

using Path = std::filesystem::path;

#else

// NOLINTBEGIN(google-explicit-constructor): it converts as a path does elsewhere.
class Path : public std::filesystem::path {
public:
    Path() = default;
    Path(std::convertible_to<std::string_view> auto const& text) : path(decoded(text)) {}
    Path(const std::wstring& text) : path(text) {}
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
        path::operator+=(Path(text));
        return *this;
    }

    template <typename Other>
    Path operator/(const Other& other) const {
        return std::filesystem::path(*this) /= Path(other);
    }

private:
    /// GCC 12's library reads narrow text in the C locale, but writes it as UTF-8.
    static path decoded(std::string_view text) {
        try {
            return std::u8string(text.begin(), text.end());
        } catch (const std::filesystem::filesystem_error&) {
            // Any string of a program may be tried as a path. One that is not UTF-8 names no file.
            return std::wstring(text.size(), L'\uFFFD');
        }
    }
};
// NOLINTEND(google-explicit-constructor)

#endif

inline Path absolute_path(const Path& path) { return std::filesystem::absolute(path); }

}  // namespace luapp
