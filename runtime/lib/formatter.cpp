#include "lib/formatter.hpp"

#include "core/control/error.hpp"

namespace luapp::rt {
namespace {

using enum Conversion::Modifier;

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

}  // namespace

Conversion parse_conversion(State& state, const char* start) {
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
    } else if (flag_count > 5 && !state.dialect.words_as_luajit()) {
        raise_at_caller(state, "invalid format (repeated flags)");
    } else if (is_digit(*at) && !state.dialect.words_as_luajit()) {
        raise_at_caller(state, "invalid format (width or precision too long)");
    }
    conversion.text = text_between(start, at);
    conversion.letter = *at;
    if (conversion.text.size() > Conversion::max_length) raise_at_caller(state, "invalid format (too long)");
    return conversion;
}

void Formatter::append_padded(std::string_view text, bool is_number) {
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

void Formatter::append_modified_decimal(Integer number) {
    if (!conversion_.has_only(left | zeros)) return append_through_c(number);
    char text[decimal_room];
    append_padded({text, write_integer(number, text)}, true);
}

void Formatter::append_hexadecimal(Integer number) {
    if (!conversion_.has_only(left | zeros)) return append_through_c(number);
    const char* digits = conversion_.letter == 'x' ? "0123456789abcdef" : "0123456789ABCDEF";
    Unsigned rest = bits_of(number);
    char text[2 * sizeof rest];
    char* first = std::end(text);
    do {
        *--first = digits[rest % 16];
        rest /= 16;
    } while (rest != 0);
    append_padded(text_between(first, std::end(text)), true);
}

std::size_t Formatter::try_write_real(double number, char* text) const {
    const int precision = conversion_.float_precision();
    if (!conversion_.has_only(left | zeros | precise) || !std::isfinite(number)) return 0;
    if (conversion_.letter == 'f') return try_write_fixed(number, precision, text);
    if (conversion_.letter != 'g' || precision > max_general_precision) return 0;
    return write_general(number, std::max(precision, 1), text);
}

void Formatter::append_real(double number) {
    char text[decimal_room];
    const std::size_t length = try_write_real(number, text);
    length != 0 ? append_padded({text, length}, true) : append_through_c("", number);
}

void Formatter::append_quoted(const String* string) {
    const auto needs_escape = [](unsigned char code) {
        return code < ' ' || code == 0x7F || code == '"' || code == '\\';
    };
    const char* const end = string->data() + string->length;
    output_.append('"');
    for (const char* at = string->data();; ++at) {
        const char* const plain = std::exchange(at, std::find_if(at, end, needs_escape));
        output_.append(text_between(plain, at));
        if (at == end) break;
        output_.append('\\');
        const bool stands_for_itself = *at == '"' || *at == '\\' || *at == '\n';
        stands_for_itself ? output_.append(*at)
                          : append_code(static_cast<unsigned char>(*at), is_digit(at[1]));
    }
    output_.append('"');
}

void Formatter::append_code(unsigned char code, bool digit_follows) {
    if (digit_follows && code < 100) output_.append(code < 10 ? "00" : "0");
    output_.append_number(integer(code));
}

}  // namespace luapp::rt
