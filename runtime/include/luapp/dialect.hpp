// Every difference between the supported versions of Lua is a named rule here, with a column for each
// version. The compiler and the runtime ask for a rule; nothing else compares versions.
#pragma once

#include <cstdint>

namespace luapp {

/// In the order of the columns.
enum class Version : std::uint8_t { lua51, luajit, lua52, lua53, lua54, lua55 };
inline constexpr Version versions_by_preference[] = {Version::lua54, Version::lua53,  Version::lua55,
                                                     Version::lua51, Version::luajit, Version::lua52};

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

    /// As `--std` takes it.
    constexpr const char* name() const { return choose("5.1", "luajit", "5.2", "5.3", "5.4", "5.5"); }
    /// As in `_VERSION`, and in the names of folders.
    constexpr const char* release() const { return choose("5.1", "5.1", "5.2", "5.3", "5.4", "5.5"); }
    constexpr const char* title() const {
        return choose("Lua 5.1", "LuaJIT", "Lua 5.2", "Lua 5.3", "Lua 5.4", "Lua 5.5");
    }

    constexpr std::uint32_t largest_code_point() const {
        return has_large_code_points() ? 0x7FFFFFFF : 0x10FFFF;
    }
    /// The variable that holds the globals. Where functions have environments, no program can name it.
    constexpr const char* environment_name() const {
        return has_function_environments() ? "(environment)" : "_ENV";
    }
    constexpr bool has_ipairs_event() const { return has_own_ipairs_event() || enabled.ipairs; }
    constexpr bool has_same_eq() const { return equality_needs_one_handler() || enabled.same_eq; }

#define LUAPP_RULE(rule, a, b, c, d, e, f) \
    constexpr bool rule() const { return holds(a | b << 1 | c << 2 | d << 3 | e << 4 | f << 5); }
    // clang-format off
    // Syntax.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(has_labels,                        _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(goto_is_reserved,                  _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(has_empty_statements,              _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(break_ends_its_block,              Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(calls_may_start_a_line,            _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(has_hex_escapes,                   _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(has_code_point_escapes,            _,   Y,   _,   Y,   Y,   Y)
    LUAPP_RULE(has_large_code_points,             _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(unknown_escapes_are_plain,         Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(long_brackets_refuse_nesting,      Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(names_may_be_beyond_ascii,         _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_binary_numerals,               _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_hex_fractions,                 _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(numerals_take_whole_words,         Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(numerals_may_touch_letters,        _,   _,   Y,   Y,   _,   _)
    LUAPP_RULE(strings_load_like_files,           _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_arg_tables,                    Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(has_function_environments,         Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_few_upvalues,                  Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_attributes,                    _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(has_global_declarations,           _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(has_named_varargs,                 _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(loop_variables_are_read_only,      _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(has_list_attributes,               _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(labels_may_shadow,                 Y,   Y,   Y,   Y,   _,   _)

    // Wording. Each of the first four stands for the messages that the next version changed.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(words_as_lua51,                    Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(words_as_lua52,                    Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(library_has_old_wording,           Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(words_as_luajit,                   _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(scope_errors_look_ahead,           Y,   Y,   Y,   Y,   Y,   _)
    LUAPP_RULE(break_is_worded_as_goto,           _,   _,   Y,   Y,   _,   _)
    LUAPP_RULE(limits_count_registers,            _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(loop_errors_name_types,            _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(call_errors_name_events,           _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(unknown_lines_are_question_marks,  _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(shortens_chunk_names_early,        Y,   _,   _,   _,   _,   _)

    // What debug information shows.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(loop_variable_is_loop_state,       _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(loop_state_has_distinct_names,     Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(conditions_end_at_then,            _,   _,   Y,   Y,   Y,   _)
    LUAPP_RULE(calls_are_at_their_arguments,      Y,   Y,   _,   _,   Y,   Y)
    LUAPP_RULE(operators_are_at_their_token,      _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(names_constants,                   _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(names_computed_keys,               Y,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(names_integer_keys,                _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(names_constant_operands,           _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(naming_takes_every_jump,           Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(naming_ignores_jumps,              _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(names_handlers,                    _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(events_are_named_as_keys,          Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(tail_calls_are_levels,             Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(tail_calls_leave_no_trace,         _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(marks_tail_calls,                  _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(describes_parameters,              _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(shows_native_upvalues,             _,   Y,   Y,   Y,   Y,   Y)

    // Numbers. Without integers, every number is a float: see `hidden_integers.hpp`.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(has_integers,                      _,   _,   _,   Y,   Y,   Y)
    LUAPP_RULE(operators_coerce_strings,          Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(merges_zero_constants,             Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(squares_by_multiplying,            _,   Y,   _,   _,   Y,   Y)
    LUAPP_RULE(floats_print_exactly,              _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(prints_ties_away_from_zero,        _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(nan_prints_a_sign,                 Y,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(reads_inf_and_nan,                 Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(loop_step_may_be_zero,             Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(loop_step_of_zero_has_a_sign,      _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(float_loops_refuse_nan,            Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(float_loops_start_a_step_back,     Y,   _,   Y,   Y,   _,   _)

    // Metatables.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(equality_needs_one_handler,        Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(order_needs_one_handler,           Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(le_falls_back_on_lt,               Y,   Y,   Y,   Y,   Y,   _)
    LUAPP_RULE(tables_have_len_and_gc,            _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(finalisers_are_found_late,         Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(finaliser_errors_propagate,        Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(has_ephemerons,                    _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(has_pairs_event,                   _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(has_own_ipairs_event,              _,   _,   Y,   Y,   _,   _)
    LUAPP_RULE(has_name_event,                    _,   _,   _,   Y,   Y,   Y)
    LUAPP_RULE(has_closing_values,                _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(close_always_gets_an_error,        Y,   Y,   Y,   Y,   Y,   _)
    LUAPP_RULE(has_call_chains,                   _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(call_chains_are_short,             _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(index_chains_are_short,            Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(table_library_is_raw,              Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(yields_only_from_plain_calls,      Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(pairs_may_yield,                   _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(pairs_gives_closing_value,         _,   _,   _,   _,   _,   Y)

    // What the library holds. The classic one has definitions of its own, in `runtime/lib/classic`.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(always,                            Y,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(is_classic,                        Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(has_lua50_aliases,                 Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(has_lua51_functions,               Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_lua52_functions,               _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(has_some_lua52_functions,          _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(has_lua53_functions,               _,   _,   _,   Y,   Y,   Y)
    LUAPP_RULE(has_some_lua53_functions,          _,   Y,   _,   Y,   Y,   Y)
    LUAPP_RULE(has_luajit_libraries,              _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_bit32,                         _,   _,   Y,   Y,   _,   _)
    LUAPP_RULE(has_deprecated_math,               Y,   Y,   Y,   Y,   Y,   _)
    LUAPP_RULE(has_warnings,                      _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(has_table_create,                  _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(has_collector_modes,               _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(has_collector_parameters,          _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(has_stack_limit_setter,            _,   _,   _,   _,   Y,   _)
    LUAPP_RULE(has_numbered_user_values,          _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(has_transfer_information,          _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(has_xoshiro,                       _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(has_tausworthe,                    _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(has_lax_utf8,                      _,   _,   _,   _,   Y,   Y)

    // Arguments and results that came with Lua 5.2, of which LuaJIT has taken over some.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(takes_lua52_arguments,             _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(gives_lua52_results,               _,   _,   Y,   Y,   Y,   Y)

    // The basic functions, coroutines and modules.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(nil_errors_are_replaced,           _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(numeric_errors_get_positions,      Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(assert_takes_only_text,            Y,   _,   Y,   _,   _,   _)
    LUAPP_RULE(xpcall_checks_its_handler,         _,   Y,   _,   Y,   Y,   Y)
    LUAPP_RULE(print_calls_tostring,              Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(print_flushes,                     _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(tostring_is_a_tail_call,           _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(tostring_converts_numbers,         _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(tonumber_reads_bases_as_c,         Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(natives_have_small_stacks,         Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(rounds_collector_percentages,      _,   _,   _,   _,   Y,   _)
    LUAPP_RULE(has_lua52_collector,               _,   _,   Y,   _,   _,   _)
    LUAPP_RULE(coroutines_need_lua_functions,     Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(isyieldable_takes_a_thread,        _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(coroutines_close_themselves,       _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(require_uses_loaders,              Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(require_gives_loader_data,         _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(searchers_start_their_own_lines,   Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(path_variables_have_releases,      _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(default_path_keeps_separators,     Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(any_loaded_function_gets_globals,  Y,   Y,   _,   Y,   Y,   Y)
    LUAPP_RULE(has_fixed_buffer_mode,             _,   _,   _,   _,   _,   Y)

    // Strings, tables and mathematics.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(text_ends_at_zero,                 Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(patterns_end_at_zero,              Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(format_cuts_text_at_zero,          Y,   _,   Y,   _,   _,   _)
    LUAPP_RULE(format_checks_integer_ranges,      _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(format_checks_each_conversion,     _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(searches_start_within_the_string,  Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(empty_matches_may_follow_others,   Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(replacements_take_any_escape,      Y,   Y,   _,   _,   _,   _)
    LUAPP_RULE(limits_pattern_depth,              _,   Y,   Y,   Y,   Y,   Y)
    LUAPP_RULE(gmatch_takes_a_start,              _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(string_sizes_fit_an_int,           Y,   Y,   Y,   Y,   Y,   _)
    LUAPP_RULE(utf8_offset_gives_the_end,         _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(unpack_checks_strings_strictly,    _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(dump_checks_its_argument,          _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(table_positions_are_checked,       _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(sort_overruns_its_range,           Y,   _,   _,   _,   _,   _)
    LUAPP_RULE(extremes_prefer_later_arguments,   _,   Y,   _,   _,   _,   _)
    LUAPP_RULE(log_knows_base_two,                _,   Y,   _,   Y,   Y,   Y)
    LUAPP_RULE(degrees_come_by_division,          Y,   _,   Y,   _,   _,   _)
    LUAPP_RULE(random_takes_integer_bounds,       Y,   _,   _,   Y,   Y,   Y)
    LUAPP_RULE(randomseed_discards_a_number,      _,   _,   Y,   Y,   _,   _)

    // Files, the system and `debug`.
    //                                           5.1  JIT  5.2  5.3  5.4  5.5
    LUAPP_RULE(open_checks_its_mode,              _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(popen_checks_its_mode,             _,   _,   _,   Y,   Y,   Y)
    LUAPP_RULE(formats_need_a_star,               Y,   _,   Y,   _,   _,   _)
    LUAPP_RULE(reads_numbers_as_c,                Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(write_is_like_tostring,            _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(failed_write_gives_a_count,        _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(file_methods_stand_apart,          _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(date_checks_its_format,            _,   _,   Y,   Y,   Y,   Y)
    LUAPP_RULE(dates_are_checked,                 _,   _,   _,   Y,   Y,   Y)
    LUAPP_RULE(time_reads_the_year_first,         _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(user_values_are_tables,            Y,   Y,   Y,   _,   _,   _)
    LUAPP_RULE(upvalueid_may_fail,                _,   _,   _,   _,   Y,   Y)
    LUAPP_RULE(gethook_always_gives_a_mask,       Y,   Y,   Y,   Y,   _,   _)
    LUAPP_RULE(tracebacks_prefer_call_names,      _,   _,   _,   _,   _,   Y)
    LUAPP_RULE(counts_extra_arguments,            _,   _,   _,   _,   _,   Y)
    // clang-format on
#undef LUAPP_RULE

private:
    static constexpr unsigned Y = 1, _ = 0;

    constexpr bool holds(unsigned columns) const {
        return (columns >> static_cast<unsigned>(version) & 1) != 0;
    }

    using Text = const char*;
    constexpr Text choose(Text lua51, Text luajit, Text lua52, Text lua53, Text lua54, Text lua55) const {
        switch (version) {
            case Version::lua51: return lua51;
            case Version::luajit: return luajit;
            case Version::lua52: return lua52;
            case Version::lua53: return lua53;
            case Version::lua54: return lua54;
            case Version::lua55: break;
        }
        return lua55;
    }
};

}  // namespace luapp
