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
    constexpr bool has_list_attributes() const { return version >= Version::lua55; }
    constexpr bool labels_may_shadow() const { return version == Version::lua53; }
    constexpr bool numerals_may_touch_letters() const { return version == Version::lua53; }
    constexpr std::uint32_t largest_code_point() const {
        return version == Version::lua53 ? 0x10FFFF : 0x7FFFFFFF;
    }

    // Where and in which words the parser reports an error.
    constexpr bool scope_errors_look_ahead() const { return version <= Version::lua54; }
    constexpr bool break_is_worded_as_goto() const { return version == Version::lua53; }
    constexpr bool limits_count_registers() const { return version >= Version::lua55; }

    // What debug information shows.
    constexpr bool loop_variable_is_loop_state() const { return version >= Version::lua55; }
    constexpr bool loop_state_has_distinct_names() const { return version == Version::lua53; }
    constexpr bool conditions_end_at_then() const { return version <= Version::lua54; }
    constexpr bool calls_are_at_their_arguments() const { return version >= Version::lua54; }
    constexpr bool names_integer_keys() const { return version >= Version::lua54; }

    // Operators and statements.
    constexpr bool has_closing_values() const { return version >= Version::lua54; }
    constexpr bool operators_coerce_strings() const { return version == Version::lua53; }
    constexpr bool le_falls_back_on_lt() const { return version <= Version::lua54; }
    constexpr bool integer_loops_wrap() const { return version == Version::lua53; }
    constexpr bool floats_print_exactly() const { return version >= Version::lua55; }
    constexpr bool has_ipairs_event() const { return version == Version::lua53 || enabled.ipairs; }
};

}  // namespace luapp
