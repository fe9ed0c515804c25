// The operating system library.
#include <algorithm>
#include <cerrno>
#include <climits>
#include <clocale>
#include <cstdlib>
#include <cstring>
#include <ctime>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/foreign_code.hpp"
#include "lib/libraries.hpp"
#include "lib/pattern.hpp"
#include "lib/stream.hpp"
#include "platform/c_library.hpp"
#include "platform/files.hpp"

namespace luapp::rt {
namespace {

// Dates.

struct DateField {
    const char* key;
    int std::tm::*member;
    /// What Lua adds to the C library's count.
    int origin;
    /// For `os.time`; none if the field is required.
    std::optional<int> otherwise;
};

constexpr std::size_t given_field_count = 6;

/// `os.time` reads the first `given_field_count`.
constexpr DateField date_fields[] = {
    {"year", &std::tm::tm_year, 1900, {}}, {"month", &std::tm::tm_mon, 1, {}},
    {"day", &std::tm::tm_mday, 0, {}},     {"hour", &std::tm::tm_hour, 0, 12},
    {"min", &std::tm::tm_min, 0, 0},       {"sec", &std::tm::tm_sec, 0, 0},
    {"yday", &std::tm::tm_yday, 1, {}},    {"wday", &std::tm::tm_wday, 1, {}},
};

void store_date(State& state, Value table, const std::tm& date) {
    for (const DateField& field : date_fields) {
        set_index(state, table, string_value(state, field.key),
                  integer(Integer{date.*field.member} + field.origin));
    }
    if (date.tm_isdst >= 0)
        set_index(state, table, string_value(state, "isdst"), boolean(date.tm_isdst != 0));
}

int read_field(State& state, Value table, const DateField& field) {
    const Value value = get_index(state, table, string_value(state, field.key));
    const std::optional<Integer> number = to_integer(state.dialect, value);
    const bool is_checked = state.dialect.dates_are_checked();
    if (is_checked ? value.is_nil() : !number) {
        if (!field.otherwise) raise_at_caller(state, "field '%s' missing in date table", field.key);
        return *field.otherwise;
    }
    if (!number) raise_at_caller(state, "field '%s' is not an integer", field.key);
    int count = 0;
    if (__builtin_sub_overflow(*number, field.origin, &count) && is_checked)
        raise_at_caller(state, "field '%s' is out-of-bound", field.key);
    return count;
}

std::tm read_date(State& state, Value table) {
    std::tm date{};
    for (std::size_t i = 0; i < given_field_count; ++i) {
        const DateField& field =
            date_fields[state.dialect.time_reads_the_year_first() ? i : given_field_count - 1 - i];
        date.*field.member = read_field(state, table, field);
    }
    const Value is_summer = get_index(state, table, string_value(state, "isdst"));
    date.tm_isdst = is_summer.is_nil() ? -1 : static_cast<int>(is_summer.is_truthy());
    return date;
}

Value unrepresentable(State& state, const char* what) {
    if (!state.dialect.dates_are_checked()) return nil;
    raise_at_caller(state, "%s result cannot be represented in this installation",
                    state.dialect.library_has_old_wording() ? "time" : what);
}

Results os_time(Call& call) {
    if (argument(call, 1).is_nil()) return integer(std::time(nullptr));
    const Value table = value_of(check_table(call, 1));
    std::tm date = read_date(call.state, table);
    const std::time_t time = to_time(date);
    if (call.state.dialect.dates_are_checked()) store_date(call.state, table, date);
    return time != -1 ? from_integer(call.state.dialect, time) : unrepresentable(call.state, "time");
}

/// The length of the conversion that `text` starts with, after its `%`; zero if there is none.
std::size_t conversion_length(const char* text) {
    const auto is_one_of = [](char c, std::string_view choices) {
        return choices.find(c) != std::string_view::npos;
    };
    for (const auto& [modifier, letters] : modified_conversions) {
        if (text[0] == modifier) return is_one_of(text[1], letters) ? 2 : 0;
    }
    return is_one_of(text[0], plain_conversions) ? 1 : 0;
}

/// A zero follows `format`.
String* format_date(State& state, std::string_view format, const std::tm& date) {
    constexpr std::size_t max_conversion_result = 250;
    Buffer output{state};
    for (const char* at = format.data(); at < format.data() + format.size(); ++at) {
        const bool is_checked = state.dialect.date_checks_its_format();
        if (*at != '%' || (at[1] == '\0' && !is_checked)) {
            output.append(*at);
            continue;
        }
        const std::size_t length = std::max<std::size_t>(conversion_length(at + 1), is_checked ? 0 : 1);
        if (length == 0)
            raise_argument_error(state, 1,
                                 format_string(state, "invalid conversion specifier '%s'", at)->data());
        std::array<char, 4> conversion{};
        std::copy_n(at, length + 1, conversion.begin());
        output.commit(std::strftime(output.reserve(max_conversion_result), max_conversion_result,
                                    conversion.data(), &date));
        at += length;
    }
    return output.finish();
}

std::time_t check_time(const Call& call, std::size_t position) {
    const Integer time = check_integer(call, position);
    check_argument(call, static_cast<std::time_t>(time) == time, position, "time out-of-bounds");
    return static_cast<std::time_t>(time);
}

Results os_date(Call& call) {
    State& state = call.state;
    std::string_view format = argument(call, 1).is_nil() ? "%c" : view(check_string(call, 1));
    const Integer seconds = optional_integer(call, 2, std::time(nullptr));
    const auto time = static_cast<std::time_t>(seconds);
    const bool is_universal = format.starts_with('!');
    if (is_universal) format.remove_prefix(1);
    std::tm date{};
    if (time != seconds || !(is_universal ? to_universal_date : to_local_date)(time, date))
        return unrepresentable(state, "date");
    if (std::strcmp(format.data(), "*t") != 0) return value_of(format_date(state, format, date));
    const Value table = value_of(new_table(state, 0, std::size(date_fields) + 1));
    store_date(state, table, date);
    return table;
}

Results os_clock(Call& /*call*/) { return real(static_cast<double>(std::clock()) / CLOCKS_PER_SEC); }

Results os_difftime(Call& call) {
    const std::time_t later = check_time(call, 1);
    const bool starts_at_zero = !call.state.dialect.dates_are_checked() && argument(call, 2).is_nil();
    return real(std::difftime(later, starts_at_zero ? 0 : check_time(call, 2)));
}

// The process and its files.

Results os_execute(Call& call) {
    const char* command = optional_text(call, 1, nullptr);
    const int status = std::system(command);  // NOLINT(cert-env33-c): running a command is the purpose.
    if (!call.state.dialect.gives_lua52_results()) return integer(status);
    return command != nullptr ? process_results(call.state, status) : boolean(status != 0);
}

Results os_exit(Call& call) {
    const Value code = argument(call, 1);
    const Integer status = code.is_boolean() && call.state.dialect.takes_lua52_arguments()
                               ? (code.is_truthy() ? EXIT_SUCCESS : EXIT_FAILURE)
                               : optional_integer(call, 1, EXIT_SUCCESS);
    if (argument(call, 2).is_truthy() && call.state.dialect.takes_lua52_arguments())
        finalise_state(call.state);
    // The exit handlers of the host and of C modules run on this stack.
    run_foreign_code(call.state, [&] { std::exit(static_cast<int>(status)); });
    __builtin_unreachable();
}

Value string_or_nil(State& state, const char* text) {
    return text != nullptr ? string_value(state, text) : nil;
}

Results os_getenv(Call& call) {
    return string_or_nil(call.state, std::getenv(check_string(call, 1)->data()));
}

Results os_remove(Call& call) {
    const char* path = check_string(call, 1)->data();
    return system_results(call.state, std::remove(path) == 0, path);
}

Results os_rename(Call& call) {
    const char* from = check_string(call, 1)->data();
    return system_results(call.state, std::rename(from, check_string(call, 2)->data()) == 0,
                          call.state.dialect.words_as_lua51() ? from : nullptr);
}

Results os_setlocale(Call& call) {
    constexpr std::array categories{LC_ALL, LC_COLLATE, LC_CTYPE, LC_MONETARY, LC_NUMERIC, LC_TIME};
    const char* name = optional_text(call, 1, nullptr);
    const int category =
        categories[check_option(call, 2, "all", {"all", "collate", "ctype", "monetary", "numeric", "time"})];
    if (name != nullptr) forget_patterns(call.state);
    return string_or_nil(call.state, std::setlocale(category, name));
}

Results os_tmpname(Call& call) {
    const std::optional<TemporaryName> name = make_temporary_file();
    if (!name) raise_at_caller(call.state, "unable to generate a unique filename");
    return string_value(call.state, name->data());
}

}  // namespace

LUAPP_DEFINE_LIBRARY(os, os, LUAPP_OS_LIBRARY, new_library)

}  // namespace luapp::rt
