// Paths in one spelling, without a heap.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace luapp::rt {

inline std::string_view last_component(std::string_view path) {
    path.remove_prefix(path.rfind('/') + 1);
    return path;
}

/// With its last slash, or empty.
inline std::string_view folder_part(std::string_view path) { return {path.data(), path.rfind('/') + 1}; }

/// Has no `.`, no empty component, and `..` only at the start. Links are not looked at.
class NormalPath {
public:
    NormalPath() = default;
    explicit NormalPath(std::string_view path) { append(path); }

    /// An absolute path replaces what is there.
    NormalPath& append(std::string_view path) {
        if (path.starts_with('/')) {
            text_[0] = '/';
            size_ = 1;
        }
        while (!path.empty()) {
            const std::size_t length = std::min(path.find('/'), path.size());
            step({path.data(), length});
            path.remove_prefix(std::min(length + 1, path.size()));
        }
        return *this;
    }

    std::string_view text() const { return {text_.data(), size_}; }
    /// One that was too long equals none.
    bool operator==(const NormalPath& other) const { return fits_ && other.fits_ && text() == other.text(); }

private:
    void step(std::string_view component) {
        if (component.empty() || component == "." || (component == ".." && text() == "/")) return;
        if (component == ".." && size_ != 0 && last_component(text()) != "..") {
            size_ = folder_part(text()).size();
            if (size_ > 1) --size_;
            return;
        }
        fits_ = fits_ && size_ + 1 + component.size() <= text_.size();
        if (!fits_) return;
        if (size_ != 0 && text() != "/") text_[size_++] = '/';
        for (const char character : component) text_[size_++] = character;
    }

    std::array<char, 2048> text_;
    std::size_t size_ = 0;
    bool fits_ = true;
};

}  // namespace luapp::rt
