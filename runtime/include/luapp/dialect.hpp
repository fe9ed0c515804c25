// Every difference between the supported versions of Lua is a named rule here. The compiler and the
// runtime ask for a rule; nothing else compares versions.
#pragma once

#include <cstdint>

namespace luapp {

enum class Version : std::uint8_t { lua53, lua54, lua55 };

/// Metatable events of other Luas, chosen with `--enable`.
struct ExtraEvents {
    bool ipairs = false;
    bool same_eq = false;
    bool iterator = false;
    bool usedindex = false;

    bool operator==(const ExtraEvents&) const = default;
};

struct Dialect {
    Version version = Version::lua54;
    ExtraEvents enabled;

    bool operator==(const Dialect&) const = default;

    // Syntax.
    constexpr bool has_attributes() const { return version >= Version::lua54; }
    constexpr bool has_global_declarations() const { return version >= Version::lua55; }
    constexpr bool has_named_varargs() const { return version >= Version::lua55; }
    constexpr bool loop_variables_are_read_only() const { return version >= Version::lua55; }

    // Operators and statements.
    constexpr bool has_closing_values() const { return version >= Version::lua54; }
    constexpr bool operators_coerce_strings() const { return version == Version::lua53; }
    constexpr bool le_falls_back_on_lt() const { return version <= Version::lua54; }
    constexpr bool integer_loops_wrap() const { return version == Version::lua53; }
    constexpr bool floats_print_exactly() const { return version >= Version::lua55; }
    constexpr bool has_ipairs_event() const { return version == Version::lua53 || enabled.ipairs; }
};

}  // namespace luapp
