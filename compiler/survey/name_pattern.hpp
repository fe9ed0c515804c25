// A string of which only parts are known.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace luapp::survey {

class NamePattern {
public:
    static NamePattern exactly(std::string text) { return NamePattern({std::move(text)}); }
    static NamePattern anything() { return NamePattern(std::vector<std::string>(2)); }
    /// `gap` is any run of characters.
    static NamePattern from_glob(std::string_view glob, char gap = '*');

    bool is_exact() const { return pieces_.size() == 1; }
    bool is_anything() const { return pieces_.size() == 2 && prefix().empty() && suffix().empty(); }
    /// What every match starts with: the whole text, if it is exact.
    const std::string& prefix() const { return pieces_.front(); }
    const std::string& suffix() const { return pieces_.back(); }

    bool matches(std::string_view text) const;
    /// The known pieces, with `gap` for each unknown run.
    std::string joined(std::string_view gap) const;

    NamePattern operator+(const NamePattern& rest) const;
    bool operator==(const NamePattern&) const = default;

private:
    explicit NamePattern(std::vector<std::string> pieces) : pieces_(std::move(pieces)) {}

    /// Anything may stand between two pieces.
    std::vector<std::string> pieces_;
};

}  // namespace luapp::survey
