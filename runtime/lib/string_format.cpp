// `string.format`. The common conversions are written here; the C library does the others.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/decimal.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/natives.hpp"
#include "lib/tostring.hpp"
#include "platform/c_library.hpp"
#include "support/characters.hpp"

namespace luapp::rt {
namespace {

/// What a conversion may have between its `%` and its letter, apart from a width.
enum Modifier : std::uint8_t {
    left = 1,
    plus = 2,
    space = 4,
    alternate = 8,
    zeros = 16,
    precise = 32,
    /// Flags and digits out of order, or too many digits.
    irregular = 64,
};

constexpr unsigned float_modifiers = left | plus | space | alternate | zeros | precise;
constexpr std::size_t max_modifier_length = 20;
/// Enough for the largest float with the largest precision.
constexpr std::size_t max_item_length = 420;

struct Conversion {
    /// Between the `%` and the letter.
    std::string_view text;
    unsigned modifiers = 0;
    std::size_t width = 0;
    int precision = 0;
    char letter = 0;

    bool has_only(unsigned allowed) const { return (modifiers & ~allowed) == 0; }
    int precision_or(int otherwise) const { return (modifiers & precise) != 0 ? precision : otherwise; }
};

unsigned flag_of(char character) {
    switch (character) {
        case '-': return left;
        case '+': return plus;
        case ' ': return space;
        case '#': return alternate;
        case '0': return zeros;
        default: return 0;
    }
}

int take_two_digits(const char*& at) {
    int number = 0;
    for (int i = 0; i < 2 && is_digit(*at); ++i) number = number * 10 + (*at++ - '0');
    return number;
}

/// `start` follows the `%`, and a zero ends the format.
Conversion parse_conversion(State& state, const char* start) {
    if (*start >= 'A') return {.text = {start, start}, .letter = *start};
    Conversion conversion;
    const char* at = start;
    for (; flag_of(*at) != 0; ++at) conversion.modifiers |= flag_of(*at);
    const auto flag_count = at - start;
    conversion.width = static_cast<std::size_t>(take_two_digits(at));
    if (*at == '.') {
        conversion.modifiers |= precise;
        conversion.precision = take_two_digits(++at);
    }
    if (state.dialect.format_checks_each_conversion()) {
        for (; flag_of(*at) != 0 || is_digit(*at) || *at == '.'; ++at) conversion.modifiers |= irregular;
    } else if (flag_count > 5) {
        raise_at_caller(state, "invalid format (repeated flags)");
    } else if (is_digit(*at)) {
        raise_at_caller(state, "invalid format (width or precision too long)");
    }
    conversion.text = {start, at};
    conversion.letter = *at;
    if (conversion.text.size() > max_modifier_length) raise_at_caller(state, "invalid format (too long)");
    return conversion;
}

class Formatter {
public:
    explicit Formatter(Call& call) : call_(call), state_(call.state), output_(call.state) {}

    String* format() {
        const String* format = check_string(call_, 1);
        const char* end = format->data() + format->length;
        for (const char* at = format->data(); at < end; ++at) {
            if (*at != '%' || *++at == '%') {
                output_.append(*at);
                continue;
            }
            ++position_;
            check_argument(call_, position_ <= call_.count(), position_, "no value");
            conversion_ = parse_conversion(state_, at);
            at += conversion_.text.size();
            convert();
        }
        return output_.finish();
    }

private:
    void convert() {
        switch (conversion_.letter) {
            case 's': return append_text();
            case 'd':
            case 'i': return append_decimal();
            case 'x':
            case 'X': return append_hexadecimal();
            case 'o': return append_integer(left | alternate | zeros | precise);
            case 'u': return append_integer(left | zeros | precise);
            case 'a':
            case 'A':
            case 'e':
            case 'E':
            case 'f':
            case 'g':
            case 'G': return append_real();
            case 'c': return append_character();
            case 'p': return append_pointer();
            case 'q': return append_literal();
            default: raise_unknown_letter();
        }
    }

    [[noreturn, gnu::cold]] void raise_unknown_letter() const {
        const char letter = conversion_.letter;
        if (state_.dialect.format_checks_each_conversion()) {
            raise_at_caller(state_, "invalid conversion '%%%.*s' to 'format'", shown_length(),
                            conversion_.text.data());
        }
        if (letter >= ' ' && letter <= '~')
            raise_at_caller(state_, "invalid option '%%%c' to 'format'", letter);
        raise_at_caller(state_, "invalid option '%%<\\%d>' to 'format'", static_cast<unsigned char>(letter));
    }

    int shown_length() const { return static_cast<int>(conversion_.text.size()) + 1; }

    void allow(unsigned modifiers) const {
        if (LUAPP_LIKELY(conversion_.has_only(modifiers)) || !state_.dialect.format_checks_each_conversion())
            return;
        raise_at_caller(state_, "invalid conversion specification: '%%%.*s'", shown_length(),
                        conversion_.text.data());
    }

    void append_padded(std::string_view text, bool is_number) {
        if (text.size() >= conversion_.width) return output_.append(text);
        const std::size_t padding = conversion_.width - text.size();
        if ((conversion_.modifiers & left) != 0) {
            output_.append(text);
            return output_.append_repeated(' ', padding);
        }
        const bool pads_with_zeros = is_number && (conversion_.modifiers & zeros) != 0;
        if (pads_with_zeros && take_sign(text)) output_.append('-');
        output_.append_repeated(pads_with_zeros ? '0' : ' ', padding);
        output_.append(text);
    }

    template <typename Number>
    [[gnu::noinline]] void append_through_c(std::string_view length_modifier, Number number) {
        std::array<char, max_modifier_length + 5> format{'%'};
        char* end = std::copy(conversion_.text.begin(), conversion_.text.end(), &format[1]);
        *std::copy(length_modifier.begin(), length_modifier.end(), end) = conversion_.letter;
        const int length =
            std::snprintf(output_.reserve(max_item_length), max_item_length, format.data(), number);
        output_.commit(static_cast<std::size_t>(length));
    }

    void append_integer(unsigned allowed) {
        const Integer number = check_integer(call_, position_);
        allow(allowed);
        append_through_c("ll", static_cast<long long>(number));  // NOLINT(google-runtime-int)
    }

    void append_decimal() {
        if (!conversion_.has_only(left | zeros)) return append_integer(left | plus | space | zeros | precise);
        const Integer number = check_integer(call_, position_);
        if (conversion_.width == 0)
            return output_.commit(write_integer(number, output_.reserve(decimal_room)));
        char text[decimal_room];
        append_padded({text, write_integer(number, text)}, true);
    }

    void append_hexadecimal() {
        if (!conversion_.has_only(left | zeros)) return append_integer(left | alternate | zeros | precise);
        const char* digits = conversion_.letter == 'x' ? "0123456789abcdef" : "0123456789ABCDEF";
        Unsigned number = bits_of(check_integer(call_, position_));
        char text[2 * sizeof number];
        char* first = std::end(text);
        do {
            *--first = digits[number % 16];
            number /= 16;
        } while (number != 0);
        append_padded({first, std::end(text)}, true);
    }

    /// Zero if it takes the C library.
    std::size_t try_write_real(double number, char* text) const {
        constexpr int default_precision = 6;
        const int precision = conversion_.precision_or(default_precision);
        if (!conversion_.has_only(left | zeros | precise) || !std::isfinite(number)) return 0;
        if (conversion_.letter == 'f') return try_write_fixed(number, precision, text);
        if (conversion_.letter != 'g' || precision > max_general_precision) return 0;
        return write_general(number, std::max(precision, 1), text);
    }

    void append_real() {
        // Of a bad conversion and a bad argument, the reference names the conversion only for these.
        if (conversion_.letter == 'a' || conversion_.letter == 'A') allow(float_modifiers);
        const double number = check_real(call_, position_);
        allow(float_modifiers);
        char text[decimal_room];
        const std::size_t length = try_write_real(number, text);
        length != 0 ? append_padded({text, length}, true) : append_through_c("", number);
    }

    void append_character() {
        allow(left);
        const auto character = static_cast<char>(check_integer(call_, position_));
        append_padded({&character, 1}, false);
    }

    void append_pointer() {
        if (!state_.dialect.format_checks_each_conversion()) raise_unknown_letter();
        allow(left);
        const void* address = address_of(argument(call_, position_));
        address == nullptr ? append_padded("(null)", false) : append_through_c("", address);
    }

    void append_text() {
        const Value value = argument(call_, position_);
        const bool is_plain = handler_of(state_, value, Event::tostring).is_nil();
        if (is_plain && conversion_.text.empty() && output_.append_if_text(value)) return;
        const String* string = is_plain && value.is_string()
                                   ? value.string()
                                   : output_.across([&] { return to_display_string(state_, value); });
        if (conversion_.text.empty()) return output_.append(string);
        check_argument(call_, std::strlen(string->data()) == string->length, position_,
                       "string contains zeros");
        allow(left | precise);
        const bool is_cut = (conversion_.modifiers & precise) != 0;
        append_padded({string->data(), is_cut ? std::min<std::size_t>(string->length, conversion_.precision)
                                              : string->length},
                      false);
    }

    void append_literal() {
        if (!conversion_.text.empty() && state_.dialect.format_checks_each_conversion()) {
            raise_at_caller(state_, "specifier '%%q' cannot have modifiers");
        }
        const Value value = argument(call_, position_);
        if (value.is_string()) return append_quoted(value.string());
        if (value.is_real()) return append_real_literal(value.real());
        // Its decimal numeral would be read as a float.
        if (value.is_identical_to(integer(min_integer))) return output_.append("0x8000000000000000");
        if (value.is_integer()) return output_.append_number(value);
        check_argument(call_, value.is_nil() || value.is_boolean(), position_, "value has no literal form");
        output_.append(output_.across([&] { return to_display_string(state_, value); }));
    }

    void append_real_literal(double number) {
        if (state_.dialect.format_checks_each_conversion()) {
            if (std::isnan(number)) return output_.append("(0/0)");
            if (std::isinf(number)) return output_.append(number < 0 ? "-1e9999" : "1e9999");
        }
        char* text = output_.reserve(decimal_room);
        const auto length = static_cast<std::size_t>(std::snprintf(text, decimal_room, "%a", number));
        std::replace(text, text + length, decimal_point(), '.');
        output_.commit(length);
    }

    void append_quoted(const String* string) {
        const auto needs_escape = [](unsigned char code) {
            return code < ' ' || code == 0x7F || code == '"' || code == '\\';
        };
        const char* const end = string->data() + string->length;
        output_.append('"');
        for (const char* at = string->data();; ++at) {
            const char* const plain = std::exchange(at, std::find_if(at, end, needs_escape));
            output_.append({plain, at});
            if (at == end) break;
            output_.append('\\');
            const bool stands_for_itself = *at == '"' || *at == '\\' || *at == '\n';
            stands_for_itself ? output_.append(*at)
                              : append_code(static_cast<unsigned char>(*at), is_digit(at[1]));
        }
        output_.append('"');
    }

    void append_code(unsigned char code, bool digit_follows) {
        if (digit_follows && code < 100) output_.append(code < 10 ? "00" : "0");
        output_.append_number(integer(code));
    }

    Call& call_;
    State& state_;
    Buffer output_;
    /// Of the argument that is being converted.
    std::size_t position_ = 1;
    Conversion conversion_;
};

}  // namespace

Results string_format(Call& call) { return value_of(Formatter{call}.format()); }

}  // namespace luapp::rt
