#include "modules/possibilities.hpp"

#include <algorithm>

#include "modules/references.hpp"

namespace luapp::modules {
namespace {

// Past these, a string is taken as unknown, which keeps the search linear in the size of the source.
constexpr std::size_t most_strings = 32;
constexpr std::size_t longest_concatenation = 4096;

NamePattern text_of(const Possibilities::Item& item) {
    if (const auto* text = std::get_if<NamePattern>(&item)) return *text;
    const auto* builtin = std::get_if<Builtin>(&item);
    const bool is_path =
        builtin != nullptr && (builtin->name == "package.path" || builtin->name == "package.cpath");
    return is_path ? NamePattern::exactly(std::string(inherited_path)) : NamePattern::anything();
}

}  // namespace

Possibilities Possibilities::unknown() {
    Possibilities anything;
    anything.is_open_ = true;
    return anything;
}

void Possibilities::add(const Item& item) {
    const auto* text = std::get_if<NamePattern>(&item);
    const bool is_string = text != nullptr || std::holds_alternative<ListOf>(item);
    if ((is_string && items_.size() >= most_strings) || (text != nullptr && text->is_anything())) {
        is_open_ = true;
    } else if (std::ranges::find(items_, item) == items_.end()) {
        items_.push_back(item);
    }
}

void Possibilities::add(const Possibilities& other) {
    if (items_ != other.items_) {
        for (const Item& item : other.items_) add(item);
    }
    is_open_ |= other.is_open_;
}

bool Possibilities::may_be(std::string_view builtin) const {
    return std::ranges::any_of(items_, [builtin](const Item& item) {
        return std::holds_alternative<Builtin>(item) && std::get<Builtin>(item).name == builtin;
    });
}

bool Possibilities::is_literal() const {
    return !is_open_ && !items_.empty() && std::ranges::all_of(items_, [](const Item& item) {
        return std::holds_alternative<NamePattern>(item) && std::get<NamePattern>(item).is_exact();
    });
}

std::vector<NamePattern> Possibilities::texts() const {
    std::vector<NamePattern> result;
    bool has_unknown = is_open_ || items_.empty();
    for (const Item& item : items_) {
        NamePattern text = text_of(item);
        has_unknown |= text.is_anything();
        if (!text.is_anything()) result.push_back(std::move(text));
    }
    if (has_unknown) result.push_back(NamePattern::anything());
    return result;
}

Possibilities Possibilities::concatenated(const Possibilities& rest) const {
    std::vector<NamePattern> lefts = texts();
    std::vector<NamePattern> rights = rest.texts();
    if (lefts.size() * rights.size() > most_strings) {
        (lefts.size() > rights.size() ? lefts : rights) = {NamePattern::anything()};
    }
    Possibilities result;
    for (const NamePattern& left : lefts) {
        for (const NamePattern& right : rights) {
            const NamePattern sum = left + right;
            result.add(sum.joined("*").size() <= longest_concatenation ? sum : NamePattern::anything());
        }
    }
    return result;
}

}  // namespace luapp::modules
