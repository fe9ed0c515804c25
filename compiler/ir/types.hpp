// Sets of Lua types.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string_view>

#include <luapp/value.hpp>

#include "ir/function.hpp"

namespace luapp::ir {

/// A bit for each `rt::Tag`.
class TypeSet {
public:
    constexpr TypeSet() = default;
    constexpr explicit TypeSet(rt::Tag tag) : bits_(1U << static_cast<unsigned>(tag)) {}

    constexpr TypeSet operator|(TypeSet other) const { return TypeSet{bits_ | other.bits_}; }
    constexpr TypeSet operator&(TypeSet other) const { return TypeSet{bits_ & other.bits_}; }
    constexpr TypeSet operator-(TypeSet other) const { return TypeSet{bits_ & ~other.bits_}; }
    constexpr TypeSet& operator|=(TypeSet other) { return *this = *this | other; }
    constexpr auto operator<=>(const TypeSet&) const = default;

    constexpr bool empty() const { return bits_ == 0; }
    constexpr bool within(TypeSet other) const { return (*this - other).empty(); }
    constexpr bool meets(TypeSet other) const { return !(*this & other).empty(); }
    /// Not empty, and within `other`.
    constexpr bool is_only(TypeSet other) const { return !empty() && within(other); }
    constexpr bool is_single() const { return std::has_single_bit(bits_); }
    constexpr unsigned bits() const { return bits_; }

private:
    constexpr explicit TypeSet(unsigned bits) : bits_(bits) {}

    unsigned bits_ = 0;
};

namespace types {

inline constexpr TypeSet nil{rt::Tag::nil}, false_value{rt::Tag::false_value},
    true_value{rt::Tag::true_value}, integer{rt::Tag::integer}, real{rt::Tag::real}, string{rt::Tag::string},
    table{rt::Tag::table}, function{rt::Tag::function}, full_userdata{rt::Tag::userdata},
    thread{rt::Tag::thread}, cell{rt::Tag::cell};
inline constexpr TypeSet boolean = false_value | true_value;
inline constexpr TypeSet number = integer | real;
inline constexpr TypeSet userdata = full_userdata | TypeSet{rt::Tag::light_userdata};
inline constexpr TypeSet falsy = nil | false_value;
/// What the collector has to know about.
inline constexpr TypeSet collectable = string | table | function | full_userdata | thread | cell;
/// Whatever a register can hold.
inline constexpr TypeSet any = nil | boolean | number | userdata | collectable;
inline constexpr TypeSet truthy = any - falsy;

struct Named {
    std::string_view name;
    TypeSet types;
};

/// As `type` calls them.
inline constexpr Named by_name[] = {{"nil", nil},           {"boolean", boolean}, {"number", number},
                                    {"string", string},     {"table", table},     {"function", function},
                                    {"userdata", userdata}, {"thread", thread}};

/// Empty if `type` never returns `name`.
constexpr TypeSet named(std::string_view name) {
    for (const Named& candidate : by_name) {
        if (candidate.name == name) return candidate.types;
    }
    return {};
}

}  // namespace types

inline TypeSet type_of(const Constant& constant) {
    if (const auto* truth = std::get_if<bool>(&constant))
        return *truth ? types::true_value : types::false_value;
    if (std::holds_alternative<std::int64_t>(constant)) return types::integer;
    if (std::holds_alternative<double>(constant)) return types::real;
    return std::holds_alternative<std::string>(constant) ? types::string : types::nil;
}

}  // namespace luapp::ir
