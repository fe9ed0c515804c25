#include "survey/possibilities.hpp"

#include <algorithm>

#include "survey/findings.hpp"

namespace luapp::survey {
namespace {

using Item = Possibilities::Item;

// Past these, a value is taken as unknown, which keeps the survey linear in the size of the source.
constexpr std::size_t most_strings = 32;
constexpr std::size_t most_items = 64;
constexpr std::size_t most_among_unknown = 6;
constexpr std::size_t longest_concatenation = 4096;

bool is_falsy(const Item& item) {
    return std::holds_alternative<ir::Nil>(item) || std::holds_alternative<Absent>(item) ||
           item == Item{false};
}

NamePattern text_of(const Item& item) {
    if (const auto* text = std::get_if<NamePattern>(&item)) return *text;
    if (const auto* number = std::get_if<std::int64_t>(&item))
        return NamePattern::exactly(std::to_string(*number));
    const bool is_path = item == Item{rt::Builtin::package_path} || item == Item{rt::Builtin::package_cpath};
    return is_path ? NamePattern::exactly(std::string(inherited_path)) : NamePattern::anything();
}

}  // namespace

std::optional<ir::Constant> constant_of(const Item& item) {
    if (const auto* text = std::get_if<NamePattern>(&item))
        return text->is_exact() ? std::optional<ir::Constant>{text->prefix()} : std::nullopt;
    if (const auto* truth = std::get_if<bool>(&item)) return *truth;
    if (const auto* integer = std::get_if<std::int64_t>(&item)) return *integer;
    if (const auto* real = std::get_if<double>(&item)) return *real;
    return is_falsy(item) ? std::optional<ir::Constant>{ir::Nil{}} : std::nullopt;
}

Possibilities Possibilities::unknown(Sources made_from) {
    Possibilities anything;
    anything.is_open_ = true;
    anything.sources = made_from;
    return anything;
}

Possibilities Possibilities::of(const ir::Constant& constant) {
    return std::visit(
        []<typename Kind>(const Kind& value) {
            if constexpr (std::is_same_v<Kind, std::string>) {
                return Possibilities(NamePattern::exactly(value));
            } else {
                return Possibilities(Item{value});
            }
        },
        constant);
}

void Possibilities::add(const Item& item) {
    if (may_be(item)) return;
    const auto* text = std::get_if<NamePattern>(&item);
    // What it would be wrong to lose sight of is always kept.
    const bool is_expendable = text != nullptr || constant_of(item).has_value();
    if ((is_expendable && items().size() >= (text != nullptr ? most_strings : most_items)) ||
        (text != nullptr && text->is_anything())) {
        is_open_ = true;
        return;
    }
    if (items_.use_count() != 1) items_ = std::make_shared<std::vector<Item>>(items().begin(), items().end());
    items_->push_back(item);
}

void Possibilities::add(const Possibilities& other) {
    if (items_ == nullptr) items_ = other.items_;
    if (items_ != other.items_) {
        for (const Item& item : other.items()) add(item);
    }
    is_open_ |= other.is_open_;
    sources = sources | other.sources;
}

void Possibilities::gather(const Possibilities& other) {
    if (!is_open_ && items().size() < most_strings) return add(other);
    for (const Item& item : other.items()) {
        if (items().size() < most_among_unknown || std::holds_alternative<rt::Builtin>(item)) add(item);
    }
    is_open_ = true;
    sources = sources | other.sources;
}

bool Possibilities::operator==(const Possibilities& other) const {
    return is_open_ == other.is_open_ && sources == other.sources &&
           std::ranges::equal(items(), other.items());
}

bool Possibilities::may_be(const Item& item) const {
    return std::ranges::find(items(), item) != items().end();
}

bool Possibilities::is_literal() const {
    return !is_open() && std::ranges::all_of(items(), [](const Item& item) {
        return std::holds_alternative<NamePattern>(item) && std::get<NamePattern>(item).is_exact();
    });
}

std::optional<ir::Constant> Possibilities::constant() const {
    return !is_open_ && items().size() == 1 && !sources.any() ? constant_of(items().front()) : std::nullopt;
}

std::optional<bool> Possibilities::truth() const {
    if (is_open() || sources.any() || !all<Imported>().empty()) return std::nullopt;
    if (std::ranges::all_of(items(), is_falsy)) return false;
    return std::ranges::none_of(items(), is_falsy) ? std::optional{true} : std::nullopt;
}

Possibilities Possibilities::where(bool truth) const {
    Possibilities rest = unknown(sources);
    rest.is_open_ = is_open_;
    for (const Item& item : items()) {
        if (is_falsy(item) != truth && !std::holds_alternative<Absent>(item)) rest.add(item);
    }
    // A name that has been tested is no mistake.
    if (!truth && !all<Absent>().empty()) rest.add(ir::Nil{});
    return rest;
}

std::vector<NamePattern> Possibilities::texts() const {
    std::vector<NamePattern> result;
    bool has_unknown = is_open_;
    for (const Item& item : items()) {
        if (is_falsy(item)) continue;
        NamePattern text = text_of(item);
        has_unknown |= text.is_anything();
        if (!text.is_anything()) result.push_back(std::move(text));
    }
    if (has_unknown || result.empty()) result.push_back(NamePattern::anything());
    return result;
}

Possibilities Possibilities::concatenated(const Possibilities& rest) const {
    std::vector<NamePattern> lefts = texts();
    std::vector<NamePattern> rights = rest.texts();
    if (lefts.size() * rights.size() > most_strings) {
        (lefts.size() > rights.size() ? lefts : rights) = {NamePattern::anything()};
    }
    Possibilities result;
    result.sources = sources | rest.sources;
    for (const NamePattern& left : lefts) {
        for (const NamePattern& right : rights) {
            const NamePattern sum = left + right;
            result.add(sum.joined("*").size() <= longest_concatenation ? sum : NamePattern::anything());
        }
    }
    return result;
}

}  // namespace luapp::survey
