// The UTF-8 library. The zero that ends every string is no continuation byte, so scans stop there.
#include "lib/utf8.hpp"

#include <bit>
#include <optional>

#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"
#include "lib/positions.hpp"

namespace luapp::rt {
namespace {

using namespace std::string_view_literals;

constexpr char invalid_code[] = "invalid UTF-8 code";
constexpr char starts_inside[] = "initial position is a continuation byte";

/// The least code point that needs each number of continuation bytes.
constexpr std::array<std::uint32_t, 6> least_codes{0, 0x80, 0x800, 0x10000, 0x200000, 0x4000000};
constexpr int bits_per_continuation = 6;

enum class Strictness : std::uint8_t { unicode, with_surrogates, lax };

Strictness check_strictness(const Call& call, std::size_t position) {
    if (!call.state.dialect.has_lax_utf8()) return Strictness::with_surrogates;
    return argument(call, position).is_truthy() ? Strictness::lax : Strictness::unicode;
}

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

bool is_allowed(std::uint32_t code, Strictness strictness) {
    if (strictness == Strictness::lax) return true;
    return code <= 0x10FFFF && (strictness == Strictness::with_surrogates || code < 0xD800 || code > 0xDFFF);
}

/// Moves `at` past a valid sequence.
LUAPP_INLINE std::optional<std::uint32_t> decode(const char*& at, Strictness strictness) {
    const auto lead = static_cast<unsigned char>(*at);
    if (lead < least_codes[1]) {
        ++at;
        return lead;
    }
    const auto continuations = static_cast<std::size_t>(std::countl_one(lead) - 1);
    if (continuations == 0 || continuations >= least_codes.size()) return std::nullopt;
    std::uint32_t code = lead & (0x3FU >> continuations);
    for (std::size_t i = 1; i <= continuations; ++i) {
        if (!is_continuation(at[i])) return std::nullopt;
        code = code << bits_per_continuation | (at[i] & 0x3F);
    }
    if (code < least_codes[continuations] || !is_allowed(code, strictness)) return std::nullopt;
    at += continuations + 1;
    return code;
}

const char* worded(const Call& call, const char* wording, const char* old_wording) {
    return call.state.dialect.library_has_old_wording() ? old_wording : wording;
}

Results utf8_char(Call& call) {
    Buffer output{call.state};
    for (std::size_t position = 1; position <= call.count(); ++position) {
        const Unsigned code = bits_of(check_integer(call, position));
        check_argument(call, code <= call.state.dialect.largest_code_point(), position, "value out of range");
        append_utf8(output, static_cast<std::uint32_t>(code));
    }
    return value_of(output.finish());
}

Results utf8_len(Call& call) {
    const String* text = check_string(call, 1);
    const Integer first = absolute_position(optional_integer(call, 2, 1), text->length);
    const Integer last = absolute_position(optional_integer(call, 3, -1), text->length);
    const Strictness strictness = check_strictness(call, 4);
    check_argument(call, first >= 1 && first - 1 <= wrap(text->length), 2,
                   worded(call, "initial position out of bounds", "initial position out of string"));
    check_argument(call, last <= wrap(text->length), 3,
                   worded(call, "final position out of bounds", "final position out of string"));
    Integer count = 0;
    for (const char* at = text->data() + first - 1; at < text->data() + last; ++count) {
        if (!decode(at, strictness)) return results_of(call.state, nil, integer(at - text->data() + 1));
    }
    return integer(count);
}

Results utf8_codepoint(Call& call) {
    State& state = call.state;
    const String* text = check_string(call, 1);
    const Integer first = absolute_position(optional_integer(call, 2, 1), text->length);
    const Integer last = absolute_position(optional_integer(call, 3, first), text->length);
    const Strictness strictness = check_strictness(call, 4);
    const char* problem = worded(call, "out of bounds", "out of range");
    check_argument(call, first >= 1, 2, problem);
    check_argument(call, last <= wrap(text->length), 3, problem);
    if (first > last) return no_results;
    check_result_count(call, to_size(last - first + 1), "string slice too long");
    const std::span<Value> results = reserve_results(state, to_size(last - first + 1));
    std::size_t count = 0;
    for (const char* at = text->data() + first - 1; at < text->data() + last; ++count) {
        const std::optional<std::uint32_t> code = decode(at, strictness);
        if (!code) raise_at_caller(state, invalid_code);
        store(results[count], integer(*code));
    }
    return filled_results(state, count);
}

const char* character_start(const String* text, const char* at) {
    while (at > text->data() && is_continuation(*at)) --at;
    return at;
}

const char* past_continuations(const char* at) {
    while (is_continuation(*at)) ++at;
    return at;
}

/// Null if the text has too few characters.
const char* move_by_characters(const String* text, const char* at, Integer steps) {
    for (; steps < 0 && at > text->data(); ++steps) at = character_start(text, at - 1);
    for (; steps > 0 && at < text->data() + text->length; --steps) at = past_continuations(at + 1);
    return steps == 0 ? at : nullptr;
}

Results utf8_offset(Call& call) {
    State& state = call.state;
    const String* text = check_string(call, 1);
    const Integer count = check_integer(call, 2);
    const Integer end = wrap(text->length) + 1;
    const Integer from = absolute_position(optional_integer(call, 3, count >= 0 ? 1 : end), text->length);
    check_argument(call, from >= 1 && from <= end, 3,
                   worded(call, "position out of bounds", "position out of range"));
    const char* at = text->data() + from - 1;
    if (count != 0 && is_continuation(*at)) raise_at_caller(state, starts_inside);
    at = count == 0 ? character_start(text, at) : move_by_characters(text, at, count > 0 ? count - 1 : count);
    if (at == nullptr) return nil;
    const Value start = integer(at - text->data() + 1);
    if (!state.dialect.utf8_offset_gives_the_end()) return start;
    if (is_continuation(*at)) raise_at_caller(state, starts_inside);
    const bool is_ascii = static_cast<unsigned char>(*at) < least_codes[1];
    return results_of(state, start, is_ascii ? start : integer(past_continuations(at + 1) - text->data()));
}

/// The constant is the strictness.
Results codes_step(Call& call) {
    const String* text = check_string(call, 1);
    const Unsigned previous = bits_of(to_integer(call.state.dialect, argument(call, 2)).value_or(0));
    if (previous >= text->length) return no_results;
    const char* at = text->data() + previous;
    if (previous > 0) at = past_continuations(at);
    const Integer offset = at - text->data();
    if (bits_of(offset) == text->length) return no_results;
    const std::optional<std::uint32_t> code = decode(at, static_cast<Strictness>(call.upvalue(0).integer()));
    if (!code || is_continuation(*at)) raise_at_caller(call.state, invalid_code);
    return results_of(call.state, integer(offset + 1), integer(*code));
}

/// The constants are the iterators, by strictness.
Results start_codes(Call& call) {
    const String* text = check_string(call, 1);
    check_argument(call, !is_continuation(text->data()[0]) || !call.state.dialect.has_lax_utf8(), 1,
                   invalid_code);
    const Value step = call.upvalue(static_cast<std::size_t>(check_strictness(call, 2)));
    return results_of(call.state, {step, value_of(text), integer(0)});
}

Value utf8_codes(State& state, Table* /*library*/) {
    const auto step = [&](Strictness strictness) {
        const Value constant = integer(static_cast<Integer>(strictness));
        return value_of(new_native_with_constants(state, codes_step, {&constant, 1}));
    };
    const std::array steps{step(Strictness::unicode), step(Strictness::with_surrogates),
                           step(Strictness::lax)};
    return value_of(new_native_with_constants(state, start_codes, steps));
}

Value utf8_charpattern(State& state, Table* /*library*/) {
    return string_value(state, state.dialect.has_lax_utf8() ? "[\0-\x7F\xC2-\xFD][\x80-\xBF]*"sv
                                                            : "[\0-\x7F\xC2-\xF4][\x80-\xBF]*"sv);
}

}  // namespace

void append_utf8(Buffer& output, std::uint32_t code) {
    std::size_t continuations = 0;
    while (continuations + 1 < least_codes.size() && code >= least_codes[continuations + 1]) ++continuations;
    const unsigned marker = continuations == 0 ? 0 : 0xFF80U >> continuations;
    output.append(static_cast<char>(marker | code >> bits_per_continuation * continuations));
    while (continuations-- > 0)
        output.append(static_cast<char>(0x80 | (code >> bits_per_continuation * continuations & 0x3F)));
}

LUAPP_DEFINE_LIBRARY(utf8, utf8, LUAPP_UTF8_LIBRARY, new_library)

}  // namespace luapp::rt
