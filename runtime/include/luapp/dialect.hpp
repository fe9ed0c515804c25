// Every difference between the supported versions of Lua is a named rule here. The compiler and the
// runtime ask for a rule; nothing else compares versions.
#pragma once

#include <cstdint>

namespace luapp {

enum class Version : std::uint8_t { lua53, lua54, lua55 };
inline constexpr Version versions_by_preference[] = {Version::lua54, Version::lua53, Version::lua55};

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
    constexpr bool names_constant_operands() const { return version >= Version::lua54; }

    // Operators and statements.
    constexpr bool has_closing_values() const { return version >= Version::lua54; }
    constexpr bool operators_coerce_strings() const { return version == Version::lua53; }
    constexpr bool le_falls_back_on_lt() const { return version <= Version::lua54; }
    constexpr bool unknown_lines_are_question_marks() const { return version >= Version::lua55; }
    constexpr bool floats_print_exactly() const { return version >= Version::lua55; }
    constexpr bool loop_step_may_be_zero() const { return version == Version::lua53; }
    constexpr bool float_loops_start_a_step_back() const { return version == Version::lua53; }
    constexpr bool loop_errors_name_types() const { return version >= Version::lua54; }
    constexpr bool events_are_named_as_keys() const { return version == Version::lua53; }
    constexpr bool call_errors_name_events() const { return version >= Version::lua54; }
    constexpr bool finaliser_errors_propagate() const { return version == Version::lua53; }
    constexpr bool close_always_gets_an_error() const { return version <= Version::lua54; }
    constexpr bool call_chains_are_short() const { return version >= Version::lua55; }
    constexpr bool nil_errors_are_replaced() const { return version >= Version::lua55; }
    constexpr bool has_ipairs_event() const { return version == Version::lua53 || enabled.ipairs; }

    // What the library holds.
    constexpr bool always() const { return true; }
    constexpr const char* release() const {
        return version == Version::lua53 ? "5.3" : version == Version::lua54 ? "5.4" : "5.5";
    }
    /// As `--std` takes it.
    constexpr const char* name() const { return release(); }
    /// Whether luapp has the version's C API.
    constexpr bool has_c_api() const { return version == Version::lua54; }
    constexpr bool has_bit32() const { return version == Version::lua53; }
    constexpr bool has_deprecated_math() const { return version <= Version::lua54; }
    constexpr bool has_warnings() const { return version >= Version::lua54; }
    constexpr bool has_table_create() const { return version >= Version::lua55; }
    constexpr bool has_collector_modes() const { return version >= Version::lua54; }
    constexpr bool has_collector_parameters() const { return version >= Version::lua55; }
    constexpr bool has_stack_limit_setter() const { return version == Version::lua54; }
    constexpr bool has_numbered_user_values() const { return version >= Version::lua54; }
    constexpr bool has_transfer_information() const { return version >= Version::lua54; }
    constexpr bool has_xoshiro() const { return version >= Version::lua54; }
    constexpr bool has_lax_utf8() const { return version >= Version::lua54; }

    // How the library behaves.
    constexpr bool library_has_old_wording() const { return version == Version::lua53; }
    constexpr bool print_calls_tostring() const { return version == Version::lua53; }
    constexpr bool pairs_may_yield() const { return version >= Version::lua54; }
    constexpr bool pairs_gives_closing_value() const { return version >= Version::lua55; }
    constexpr bool require_gives_loader_data() const { return version >= Version::lua54; }
    constexpr bool searchers_start_their_own_lines() const { return version == Version::lua53; }
    constexpr bool gmatch_takes_a_start() const { return version >= Version::lua54; }
    constexpr bool format_checks_each_conversion() const { return version >= Version::lua54; }
    constexpr bool string_sizes_fit_an_int() const { return version <= Version::lua54; }
    constexpr bool utf8_offset_gives_the_end() const { return version >= Version::lua55; }
    constexpr bool write_is_like_tostring() const { return version >= Version::lua55; }
    constexpr bool failed_write_gives_a_count() const { return version >= Version::lua55; }
    constexpr bool isyieldable_takes_a_thread() const { return version >= Version::lua54; }
    constexpr bool rounds_collector_percentages() const { return version == Version::lua54; }
    constexpr bool unpack_checks_strings_strictly() const { return version >= Version::lua54; }
    constexpr bool dump_checks_its_argument() const { return version >= Version::lua55; }
    constexpr bool file_methods_stand_apart() const { return version >= Version::lua54; }
    constexpr bool time_reads_the_year_first() const { return version >= Version::lua54; }
    constexpr bool upvalueid_may_fail() const { return version >= Version::lua54; }
    constexpr bool gethook_always_gives_a_mask() const { return version == Version::lua53; }
    constexpr bool coroutines_close_themselves() const { return version >= Version::lua55; }
    constexpr bool tracebacks_prefer_call_names() const { return version >= Version::lua55; }
    constexpr bool counts_extra_arguments() const { return version >= Version::lua55; }
    constexpr bool has_fixed_buffer_mode() const { return version >= Version::lua55; }
};

}  // namespace luapp
