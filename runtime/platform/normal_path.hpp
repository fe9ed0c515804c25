// Paths in one spelling, without a heap.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace luapp::rt {

#ifdef _WIN32
inline constexpr std::string_view separators = "\\/";

/// The length of `C:`, of the first half of the `\\` of a share, or zero.
inline std::size_t drive_length(std::string_view path) {
    if (path.size() >= 2 && path[1] == ':') return 2;
    return path.starts_with("\\\\") || path.starts_with("//") ? 1 : 0;
}

inline bool is_same_name(std::string_view a, std::string_view b) {
    const auto folded = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
    return std::ranges::equal(a, b, {}, folded, folded);
}
#else
inline constexpr std::string_view separators = "/";

inline std::size_t drive_length(std::string_view /*path*/) { return 0; }

inline bool is_same_name(std::string_view a, std::string_view b) { return a == b; }
#endif

/// With its last separator, or empty.
inline std::string_view folder_part(std::string_view path) {
    return {path.data(), path.find_last_of(separators) + 1};
}

inline std::string_view last_component(std::string_view path) {
    path.remove_prefix(folder_part(path).size());
    return path;
}

/// Zero for a relative path.
inline std::size_t root_length(std::string_view path) {
    const std::size_t drive = drive_length(path);
    return path.size() > drive && separators.find(path[drive]) != std::string_view::npos ? drive + 1 : 0;
}

/// Has no `.`, no empty component, and `..` only at the start. Links are not looked at.
class NormalPath {
public:
    NormalPath() = default;
    explicit NormalPath(std::string_view path) { append(path); }

    /// An absolute path replaces what is there.
    NormalPath& append(std::string_view path) {
        if (const std::size_t root = root_length(path); root != 0) {
            size_ = root;
            std::replace_copy(path.begin(), path.begin() + root, text_.begin(), '/', separators.front());
            path.remove_prefix(root);
        }
        while (!path.empty()) {
            const std::size_t length = std::min(path.find_first_of(separators), path.size());
            step({path.data(), length});
            path.remove_prefix(std::min(length + 1, path.size()));
        }
        return *this;
    }

    std::string_view text() const { return {text_.data(), size_}; }
    /// One that was too long equals none.
    bool operator==(const NormalPath& other) const {
        return fits_ && other.fits_ && is_same_name(text(), other.text());
    }

private:
    void step(std::string_view component) {
        const std::size_t root = root_length(text());
        if (component.empty() || component == "." || (component == ".." && root != 0 && size_ == root))
            return;
        if (component == ".." && size_ != 0 && last_component(text()) != "..") {
            size_ = folder_part(text()).size();
            if (size_ > root) --size_;
            return;
        }
        fits_ = fits_ && size_ + 1 + component.size() <= text_.size();
        if (!fits_) return;
        if (size_ != root) text_[size_++] = separators.front();
        for (const char character : component) text_[size_++] = character;
    }

    std::array<char, 2048> text_;
    std::size_t size_ = 0;
    bool fits_ = true;
};

}  // namespace luapp::rt
