#include "survey/name_pattern.hpp"

#include <span>

#include "support/text.hpp"

namespace luapp::survey {

NamePattern NamePattern::from_glob(std::string_view glob, char gap) {
    const Words pieces = split(glob, gap);
    NamePattern pattern = exactly(pieces.front());
    for (const std::string& piece : std::span(pieces).subspan(1))
        pattern = pattern + anything() + exactly(piece);
    return pattern;
}

bool NamePattern::matches(std::string_view text) const {
    if (is_exact()) return text == prefix();
    if (!text.starts_with(prefix())) return false;
    text.remove_prefix(prefix().size());
    for (const std::string& piece : std::span(pieces_).subspan(1, pieces_.size() - 2)) {
        const std::size_t at = text.find(piece);
        if (at == std::string_view::npos) return false;
        text.remove_prefix(at + piece.size());
    }
    return text.ends_with(suffix());
}

std::string NamePattern::joined(std::string_view gap) const {
    std::string text = prefix();
    for (const std::string& piece : std::span(pieces_).subspan(1)) text.append(gap).append(piece);
    return text;
}

NamePattern NamePattern::operator+(const NamePattern& rest) const {
    NamePattern sum = *this;
    sum.pieces_.back() += rest.prefix();
    // Two unknown runs in a row are one.
    if (!is_exact() && !rest.is_exact() && sum.suffix().empty()) sum.pieces_.pop_back();
    sum.pieces_.insert(sum.pieces_.end(), rest.pieces_.begin() + 1, rest.pieces_.end());
    return sum;
}

}  // namespace luapp::survey
