// What `string.format` does alike in all versions. The common conversions are written here; the C library
// does the others.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "core/text/decimal.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "support/characters.hpp"

namespace luapp::rt {

struct Conversion {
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

    static constexpr std::size_t max_length = 20;
    static constexpr int default_precision = 6;

    /// Between the `%` and the letter.
    std::string_view text;
    unsigned modifiers = 0;
    std::size_t width = 0;
    int precision = 0;
    char letter = 0;

    bool has(Modifier modifier) const { return (modifiers & modifier) != 0; }
    bool has_only(unsigned allowed) const { return (modifiers & ~allowed) == 0; }
    int float_precision() const { return has(precise) ? precision : default_precision; }
};

/// `start` follows the `%`, and a zero ends the format.
Conversion parse_conversion(State& state, const char* start);

class Formatter {
public:
    /// The format is the argument at `position`.
    Formatter(Call& call, std::size_t position)
        : call_(call), state_(call.state), output_(call.state), position_(position) {}

    /// `convert()` appends the current argument.
    template <typename Convert>
    String* format(Convert convert) {
        const String* format = check_string(call_, position_);
        const char* end = format->data() + format->length;
        for (const char* at = format->data(); at < end; ++at) {
            if (*at != '%' || *++at == '%') {
                output_.append(*at);
                continue;
            }
            if (LUAPP_UNLIKELY(++position_ > call_.count()))
                raise_argument_error(state_, position_,
                                     state_.dialect.words_as_luajit() ? "value expected" : "no value");
            conversion_ = *at >= 'A' ? Conversion{.text = text_between(at, at), .letter = *at}
                                     : parse_conversion(state_, at);
            at += conversion_.text.size();
            convert();
        }
        return output_.finish();
    }

protected:
    void append_padded(std::string_view text, bool is_number);
    /// No longer than the precision.
    void append_cut(std::string_view text) {
        append_padded(conversion_.has(Conversion::precise) ? text.substr(0, conversion_.precision) : text,
                      false);
    }

    template <typename Number>
    [[gnu::noinline]] void append_through_c(std::string_view length_modifier, Number number) {
        // Enough for the largest float with the largest precision.
        constexpr std::size_t room = 420;
        std::array<char, Conversion::max_length + 5> format{'%'};
        char* end = std::copy(conversion_.text.begin(), conversion_.text.end(), &format[1]);
        *std::copy(length_modifier.begin(), length_modifier.end(), end) = conversion_.letter;
        output_.commit(
            static_cast<std::size_t>(std::snprintf(output_.reserve(room), room, format.data(), number)));
    }
    void append_through_c(Integer number) {
        append_through_c("ll", static_cast<long long>(number));  // NOLINT(google-runtime-int)
    }

    void append_decimal(Integer number) {
        if (!conversion_.text.empty()) return append_modified_decimal(number);
        output_.commit(write_integer(number, output_.reserve(decimal_room)));
    }
    void append_hexadecimal(Integer number);
    void append_real(double number);
    void append_quoted(const String* string);

    Call& call_;
    State& state_;
    Buffer output_;
    /// Of the argument that is being converted.
    std::size_t position_;
    Conversion conversion_;

private:
    void append_modified_decimal(Integer number);
    /// Zero if it takes the C library.
    std::size_t try_write_real(double number, char* text) const;
    void append_code(unsigned char code, bool digit_follows);
};

}  // namespace luapp::rt
