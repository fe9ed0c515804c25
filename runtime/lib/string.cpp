// The string library, apart from searching, formatting and packing.
#include "core/text/string.hpp"

#include <cctype>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/chunk.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/positions.hpp"

namespace luapp::rt {
namespace {

Results string_len(Call& call) { return integer(wrap(check_string(call, 1)->length)); }

Results string_sub(Call& call) {
    State& state = call.state;
    const String* string = check_string(call, 1);
    const std::size_t start = start_offset(check_integer(call, 2), string->length);
    const std::size_t end = end_offset(optional_integer(call, 3, -1), string->length);
    if (start >= end) return value_of(state.empty_string);
    if (end - start == 1)
        return value_of(state.characters[static_cast<unsigned char>(string->data()[start])]);
    if (end - start == string->length) return value_of(string);
    return string_value(state, {string->data() + start, end - start});
}

Results string_byte(Call& call) {
    const String* string = check_string(call, 1);
    const Integer first = optional_integer(call, 2, 1);
    const std::size_t start = start_offset(first, string->length);
    const std::size_t end = end_offset(optional_integer(call, 3, first), string->length);
    const auto code_at = [&](std::size_t offset) {
        return integer(static_cast<unsigned char>(string->data()[offset]));
    };
    if (start >= end) return no_results;
    if (end - start == 1) return code_at(start);
    check_result_count(call, end - start, "string slice too long");
    std::size_t offset = start;
    for (Value& result : reserve_results(call.state, end - start)) store(result, code_at(offset++));
    return filled_results(call.state, end - start);
}

Results string_char(Call& call) {
    const auto code_at = [&](std::size_t position) {
        const Unsigned code = bits_of(check_integer(call, position));
        check_argument(call, code <= UINT8_MAX, position,
                       call.state.dialect.words_as_lua51() ? "invalid value" : "value out of range");
        return code;
    };
    if (call.count() == 1) return value_of(call.state.characters[code_at(1)]);
    return value_of(build_string(call.state, call.count(), [&](char* text) {
        for (std::size_t i = 0; i < call.count(); ++i) text[i] = static_cast<char>(code_at(i + 1));
    }));
}

/// Flips the case of the letters from `first` on, in eight ASCII characters at once.
std::uint64_t flip_case(std::uint64_t characters, char first) {
    constexpr std::uint64_t each = 0x0101010101010101;
    constexpr unsigned letter_count = 26;
    const auto carry_from = [&](unsigned code) { return characters + each * (0x80 - code); };
    const auto code = static_cast<unsigned>(first);
    const std::uint64_t letters = carry_from(code) & ~carry_from(code + letter_count) & each * 0x80;
    return characters ^ letters >> 2;
}

/// Asks the locale only about what is not ASCII.
Value change_case(Call& call, char first, int (*change_in_locale)(int)) {
    constexpr std::uint64_t beyond_ascii = 0x8080808080808080;
    const String* string = check_string(call, 1);
    return value_of(build_string(call.state, string->length, [&](char* text) {
        std::string_view rest = view(string);
        for (std::uint64_t word = 0; rest.size() >= sizeof word; rest.remove_prefix(sizeof word)) {
            word = read_word<std::uint64_t>(rest.data());
            if ((word & beyond_ascii) != 0) break;
            word = flip_case(word, first);
            text = std::copy_n(reinterpret_cast<const char*>(&word), sizeof word, text);
        }
        for (const char character : rest) {
            const auto code = static_cast<unsigned char>(character);
            *text++ = LUAPP_LIKELY(code <= INT8_MAX) ? static_cast<char>(flip_case(code, first))
                                                     : static_cast<char>(change_in_locale(code));
        }
    }));
}

Results string_lower(Call& call) {
    return change_case(call, 'A', [](int code) { return std::tolower(code); });
}
Results string_upper(Call& call) {
    return change_case(call, 'a', [](int code) { return std::toupper(code); });
}

Results string_reverse(Call& call) {
    const std::string_view text = view(check_string(call, 1));
    return value_of(build_string(call.state, text.size(), [&](char* reversed) {
        std::reverse_copy(text.begin(), text.end(), reversed);
    }));
}

/// Repeats the first `period` characters of `text` to its end, in ever larger copies.
void fill_periodically(std::span<char> text, std::size_t period) {
    if (period == 1) return std::fill(text.begin(), text.end(), char{text[0]});
    for (std::size_t filled = period; filled < text.size(); filled *= 2) {
        copy_text(text.data() + filled, text.data(), std::min(filled, text.size() - filled));
    }
}

Results string_rep(Call& call) {
    State& state = call.state;
    const String* piece = check_string(call, 1);
    const Integer count = check_integer(call, 2);
    const String* separator = state.dialect.takes_lua52_arguments()
                                  ? optional_string(call, 3, state.empty_string)
                                  : state.empty_string;
    const std::size_t period = piece->length + separator->length;
    if (count <= 0 || period == 0) return value_of(state.empty_string);
    if (count == 1) return value_of(piece);
    std::size_t length = 0;
    if (__builtin_mul_overflow(period, count, &length) || length > max_built_size(state.dialect)) {
        raise_at_caller(state, "resulting string too large");
    }
    length -= separator->length;
    make_room_for(state, length);
    return value_of(build_string(state, length, [&](char* text) {
        copy_text(text, piece->data(), piece->length);
        copy_text(text + piece->length, separator->data(), separator->length);
        fill_periodically({text, length}, period);
    }));
}

Results string_dump(Call& call) {
    State& state = call.state;
    if (state.dialect.dump_checks_its_argument()) {
        const Value value = argument(call, 1);
        check_argument(call, value.is_function() && !value.function()->is_native, 1, "Lua function expected");
    }
    Function* function = check_function(call, 1);
    if (function->is_native) raise_at_caller(state, "unable to dump given function");
    Buffer output{state};
    dump_function(state, function, argument(call, 2).is_truthy(), output);
    return value_of(output.finish());
}

Value new_string_library(State& state, Table* globals) {
    Table* library = new_library(state, globals).table();
    Table* metatable = new_table(state);
    name_builtin(state, Builtin::string_metatable, value_of(metatable));
    name_builtin(state, Builtin::string_methods, value_of(library));
    raw_set(state, metatable, "__index", value_of(library));
    if (!state.dialect.operators_coerce_strings()) add_string_arithmetic(state, metatable);
    set_metatable(state, value_of(state.empty_string), metatable);
    return value_of(library);
}

}  // namespace

LUAPP_DEFINE_LIBRARY(string, string, LUAPP_STRING_LIBRARY, new_string_library)

}  // namespace luapp::rt
